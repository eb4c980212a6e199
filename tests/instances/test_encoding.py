import pytest

from tests.instances.tables.files import read, text_file
from tsalbp import InputError

FOREIGN = [
    ("cp1250", "Zadanie;Czas", ["montaż łożyska", "wciśnięcie wału", "założyć osłonę"]),
    ("cp1250", "task;time", ["rama", "koło", "oś"]),
    ("cp1250", "Úkol;Čas", ["přišroubovat kryt", "vložit těsnění"]),
    ("cp1250", "Feladat;Idő", ["fedő rögzítés", "tű"]),
    ("cp1251", "Операция;Время", ["корпус", "вал"]),
    ("cp1251", "task;time", ["установить вал", "закрыть крышку"]),
    ("koi8-r", "Операция;Время", ["корпус", "вал"]),
    ("cp1253", "Εργασία;Χρόνος", ["βάση", "κινητήρας"]),
    ("cp1254", "Görev;Süre", ["gövde bağla", "kapağı sık", "yıkama"]),  # noqa: RUF001
    ("cp1255", "משימה;זמן", ["הרכבה", "בדיקה"]),
    ("cp1256", "المهمة;الوقت", ["تركيب", "فحص"]),
    ("cp874", "งาน;เวลา", ["ประกอบ", "ตรวจสอบ"]),
    ("cp932", "作業;時間", ["組立", "検査", "ねじ締め"]),
    ("gbk", "工序;时间", ["安装底座", "检查"]),
    ("big5", "工序;時間", ["安裝底座", "檢查"]),
    ("cp949", "작업;시간", ["조립", "검사"]),
    ("cp850", "Vorgang;Zeit", ["Tür", "Gehäuse"]),
]
WESTERN = [
    *("écrou", "Tür", "Größe prüfen", "cœur à côté", "pièce créée", "l’axe", "inspeção", "peças, botões", "AÇÃO"),  # noqa: RUF001
    *("añadir ½ l", "¿listo?", "Nº 3", "tank 2 m³", "20 °C ±1", "Ø8 × 20", "„Deckel“", "søm på låg", "päätyö"),
    *("þétta lokið", "così è", "5 µm – £3", "Loctite® 243", "šablona", "tõmba", "«été»", "fit…"),
]


def table(header, names):
    return "\n".join([header, *(f"{name};{time}" for time, name in enumerate(names, 11))])


@pytest.mark.parametrize(("encoding", "header", "names"), FOREIGN)
def test_another_code_page_is_guessed_and_that_is_said(tmp_path, encoding, header, names):
    result = read(text_file(tmp_path, table(header, names), encoding=encoding))
    assert list(result.instance.tasks) == names
    assert result.notes.count("--encoding") == 1


@pytest.mark.parametrize("name", WESTERN)
def test_a_short_western_table_is_not_guessed_at(tmp_path, name):
    result = read(text_file(tmp_path, table("task;time", [name]), encoding="cp1252"))
    assert result.instance.tasks == (name,)
    assert "--encoding" not in result.notes


def test_a_stray_byte_does_not_garble_utf8(tmp_path):
    (tmp_path / "t.csv").write_bytes("task,time\nłożysko,1\n".encode() + b"T\xfcr,2\n")
    assert read(tmp_path / "t.csv").instance.tasks == ("łożysko", "Tür")


def test_a_named_encoding_holds_for_a_second_file_unless_that_is_utf8(tmp_path):
    path = text_file(tmp_path, "task,time\nręka,1\nb,2\n", encoding="cp1250")
    for encoding in ("cp1250", "utf-8"):
        result = read(path, encoding="cp1250", precedences=text_file(tmp_path, "from,to\nręka,b", "p.csv", encoding))
        assert (result.instance.tasks, result.instance.arcs, result.notes) == (("ręka", "b"), ((0, 1),), "")


@pytest.mark.parametrize(
    ("encoding", "cause"), [("klingon", "no encoding"), ("hex", "no encoding"), ("utf-8", "line 2")]
)
def test_an_encoding_that_does_not_fit_is_refused(tmp_path, encoding, cause):
    with pytest.raises(InputError, match=cause):
        read(text_file(tmp_path, "task,time\nTür,1\n", encoding="cp1252"), encoding=encoding)

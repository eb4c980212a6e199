import re
from pathlib import Path

from tests.campaign.harness import until
from tests.testbed.bed import open_bed

SCRIPT = Path(__file__).parents[2] / "examples/cluster/slurm.sh"


def test_two_jobs_share_their_nodes_and_leave_nothing_behind(lab):
    def output(name):
        return (lab.path / f"{name}.out").read_text()

    def exit_code(name):
        """None while the job lasts."""
        state = bed.run("scontrol", "show", "job", jobs[name]).stdout
        return int(re.search(r"ExitCode=(\d+)", state)[1]) if re.search("JobState=(COMPLETED|FAILED)", state) else None

    lab.define("one", "two", seeds=1)
    lab.order(one_1="wait", two_1="wait")
    (long := lab.path / ("long" * 30)).mkdir()
    with open_bed(lab.path, "slurm") as bed:
        jobs = {}
        for name in ("one", "two"):
            options = ["--parsable", "--nodes=2", "--cpus-per-task=1", f"--job-name={name}", f"--output={name}.out"]
            study = [lab.file, f"algorithms=[{name}]", f"out={name}"]
            jobs[name] = bed.run("sbatch", *options, SCRIPT, *study, TMPDIR=str(long)).stdout.strip()
        until(lambda: len(lab.started()) == 2 or any(map(exit_code, jobs)))
        assert len(lab.started()) == 2, output("one") + output("two")
        assert bed.run("squeue", "--noheader", "--format=%N,%m").stdout.split() == ["n[1-2],2G"] * 2

        # One gets the warning that its time is nearly up, and the other goes on without it.
        bed.run("scancel", "--batch", "--signal=TERM", jobs["one"])
        until(lambda: exit_code("one") is not None)
        assert exit_code("one") == 130, output("one")
        lab.mend()
        until(lambda: exit_code("two") is not None)
        assert exit_code("two") == 0, output("two")

    assert (lab.path / "two/report/index.html").exists()
    assert len({re.search(r"Joined the Ray cluster at (\S+):", output(name))[1] for name in jobs}) == 2
    folders = set(re.findall(r"/tmp/tsalbp-\w+", output("one") + output("two")))
    assert len(folders) == 2 and not any(Path(folder).exists() for folder in folders)

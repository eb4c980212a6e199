import shutil
from contextlib import suppress
from pathlib import Path

import psutil

import tsalbp


def another_version(path):
    package = shutil.copytree(Path(tsalbp.__file__).parent, path / "tsalbp")
    with (package / "version.py").open("a") as file:
        file.write('__version__ = "0.0.1"\n')
    return str(path)


def test_a_cluster_loses_a_node_a_driver_and_its_disk_and_no_run(lab):
    def waits_on(name, run):
        return lambda: [run, name] in [[attempt, place] for attempt, _, place in lab.started()]

    address, _ = lab.node("head", cpus=0)
    lab.define("one", seeds=12, workers=None, cluster={"address": address}, limits={"retries": 0})
    lab.order(one_1="wait", one_2="wait")

    # The campaign starts with no worker, and nodes join it.
    driver = lab.run()
    driver.until(lambda: "Waiting for one to join" in driver.output)
    _, first = lab.node("first")
    lab.node("stale", PYTHONPATH=another_version(lab.path / "old"))
    driver.until(lambda: "Node stale" in driver.output)
    assert "is refused: it has tsalbp 0.0.1+" in driver.output
    driver.until(lambda: waits_on("first", "one-1")() or waits_on("first", "one-2")())
    lab.node("second")
    driver.until(lambda: {"one-1", "one-2"} <= {attempt for attempt, *_ in lab.started()})

    # A lost node costs its run no attempt: none is allowed here.
    held = next(attempt for attempt, _, place in reversed(lab.started()) if place == "first")
    for process in [first, *first.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    (lab.orders / ({"one-1", "one-2"} - {held}).pop()).unlink()
    driver.until(waits_on("second", held))
    assert "Node first" in driver.output and "is lost" in driver.output
    driver.until(lambda: len(lab.rows()) == 11)

    driver.kill()
    driver.wait()
    saved, attempts = lab.fronts(), len(lab.started())
    driver = lab.run()
    driver.until(lambda: len(lab.started()) > attempts)
    if hasattr(psutil, "RLIMIT_FSIZE"):
        # A disk that is full for this process alone.
        driver.known[0].rlimit(psutil.RLIMIT_FSIZE, (4000, 4000))
        lab.mend()
        assert driver.code() == 2, driver.output
        assert f"cannot write to {lab.out}" in driver.output and lab.fronts() == saved
    lab.mend()
    driver.code()
    lab.resume()
    assert {attempt for attempt, *_ in lab.started()[attempts:]} == {held}
    assert "stale" not in {place for *_, place in lab.started()}
    assert lab.fronts() == lab.undisturbed()

    stranger = lab.start(*driver.args, "seeds=13", RAY_AUTH_TOKEN="wrong")
    assert stranger.code() == 2 and "token" in stranger.output, stranger.output

    lab.order(one_13="wait")
    driver = lab.run("seeds=14")
    driver.until(waits_on("second", "one-13"))
    lab.nodes.kill_family()
    assert driver.code() == 2 and "head node is gone" in driver.output, driver.output

import threading
from dataclasses import dataclass

import tsalbp
from tsalbp.solvers.warming import turn_to_compile


@dataclass(frozen=True)
class Compiled(tsalbp.Solver):
    compiled = True


def test_one_compiles_alone_and_the_others_then_load_together(tmp_path, monkeypatch):
    monkeypatch.setattr("tsalbp.solvers.kernels.jit.cache_root", lambda: tmp_path)
    together, events = threading.Barrier(3, timeout=60), []

    def load():
        with turn_to_compile(Compiled()):
            events.append("loading")
            together.wait()

    with turn_to_compile(Compiled()):
        pass
    others = [threading.Thread(target=load) for _ in range(3)]
    with turn_to_compile(Compiled(), "another kind of problem"):
        for thread in others:
            thread.start()
        for thread in others:
            thread.join()
    assert events == ["loading"] * 3 and not together.broken


def test_a_second_process_waits_for_the_one_that_compiles(tmp_path, monkeypatch):
    monkeypatch.setattr("tsalbp.solvers.kernels.jit.cache_root", lambda: tmp_path)
    events = []

    def load():
        with turn_to_compile(Compiled()):
            events.append("loaded")

    with turn_to_compile(Compiled()):
        (other := threading.Thread(target=load)).start()
        other.join(0.3)
        events.append("compiled")
    other.join()
    assert events == ["compiled", "loaded"]

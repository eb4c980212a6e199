"""`cluster=slurm` on a real Slurm of two nodes with two CPUs each."""

import re
import time

import pytest

from tests.campaign.harness import until
from tests.testbed.bed import open_bed

STAGES = {"A": {}, "B": {"iterations_from": "A"}}


class Cluster:
    def __init__(self, bed, lab):
        self.bed, self.lab = bed, lab

    def submit(self, *overrides, check=True):
        done = self.bed.run("tsalbp", "run", self.lab.file, "cluster=slurm", *overrides, check=check)
        return done.stdout + done.stderr

    def status(self):
        return self.bed.run("tsalbp", "status", self.lab.out).stdout

    def queue(self, columns="%i"):
        time.sleep(0.2)
        return self.bed.run("squeue", "--array", "--noheader", f"--format={columns}").stdout.split()

    def wait(self):
        until(lambda: not self.queue())

    def log(self, name):
        return "".join(path.read_text() for path in self.lab.out.glob(f"slurm/*/{name}.log"))

    def attempts(self, since=0):
        return [name for name, *_ in self.lab.started()[since:]]

    def job_at(self, run):
        """The id and the node of the job that stands at this run, once one does."""
        until(lambda: run in self.attempts())
        pid = next(pid for name, pid, _ in reversed(self.lab.started()) if name == run)
        told = dict(
            entry.split("=", 1) for entry in self.bed.run("cat", f"/proc/{pid}/environ").stdout.split("\0")[:-1]
        )
        return f"{told['SLURM_ARRAY_JOB_ID']}_{told['SLURM_ARRAY_TASK_ID']}", told["SLURMD_NODENAME"]

    def kill_node(self, node):
        """Without a word to anyone, as when its power fails. Slurm would notice after five minutes."""
        self.bed.run("sh", "-c", 'kill -KILL $(ip netns pids "$0")', node, check=False)
        self.bed.run("scontrol", "update", f"NodeName={node}", "State=DOWN", "Reason=dead")


@pytest.fixture
def cluster(lab):
    with open_bed(lab.path, "slurm", MAX_TIME="30", MAX_ARRAY="5") as bed:
        yield Cluster(bed, lab)


def test_one_command_submits_each_run_once_and_the_last_job_reports(cluster, lab):
    lab.define("one", "two", seeds=2, stages=STAGES, workers=None)
    cluster.bed.run("scontrol", "update", "PartitionName=main", "State=DOWN")
    assert "Nothing was submitted" in cluster.submit("cluster.slurm.memory=900G", check=False)
    text = "a b; $(touch hacked) '%j"
    said = cluster.submit(f"cluster.slurm.options=[--comment={text}]")
    assert "submitted 8 runs as an array of 2 jobs of at most 0:30:00 each" in said and "tsalbp status" in said
    jobs = cluster.queue()
    assert len(jobs) == 3 and " ".join(cluster.queue("%k")) == " ".join([text] * 3)
    assert "nothing more to submit" in cluster.submit() and cluster.queue() == jobs
    assert re.search(r"A +4 +0 +0 +0 +4 +0\n.*0 shards running, 2 queued", cluster.status(), re.DOTALL)
    refused = cluster.bed.run("tsalbp", "run", lab.file, check=False)
    assert refused.returncode == 2 and "Slurm has 3 jobs" in refused.stderr

    # A further seed of stage B must wait, since the jobs in the queue set its iterations.
    said = cluster.submit("seeds=3")
    assert "submitted 2 runs" in said and "2 runs must wait" in said and len(cluster.queue()) == 5
    assert "have 2 runs that the study no longer asks for" in cluster.submit()
    assert "submitted" not in cluster.submit("seeds=3") and len(cluster.queue()) == 5
    lab.file.rename(kept := lab.path / "kept.yaml")  # the jobs do not need it
    cluster.bed.run("scontrol", "update", "PartitionName=main", "State=UP")
    cluster.wait()
    assert "Merged: 10 done, 0 failed, 2 missing" in cluster.log("merge") and (lab.out / "report/index.html").is_file()
    kept.rename(lab.file)
    assert "submitted 2 runs" in cluster.submit("seeds=3", "report=false")
    cluster.wait()
    assert len(lab.started()) == 12 and lab.fronts() == lab.undisturbed("seeds=3")
    assert {path.suffix for path in lab.out.glob("slurm/*/*")} == {".log"} and not (lab.path / "hacked").exists()


def test_a_job_that_is_cancelled_times_out_or_dies_loses_only_its_unfinished_runs(cluster, lab):
    names = ("cancelled", "late", "dead")
    lab.define(*names, "sound", seeds=3, stages=STAGES, workers=None, report=False)
    lab.order(**{f"{name}_2": "wait" for name in names}, sound_1="killed-once")
    cluster.submit()
    jobs = {name: cluster.job_at(f"{name}-2") for name in names}
    until(lambda: len(cluster.queue()) == 4)
    # The killed worker may have taken a finished run of its batch with it, so the sound solver's attempts vary.
    finished = 6 + sum(not name.startswith("sound") for name in cluster.attempts()) - len(names)
    until(lambda: sum(map(int, re.findall(r"^[AB] +12 +(\d+)", cluster.status(), re.MULTILINE))) == finished)

    # Two nodes hold three jobs, so one of them may be alone on its node. Fate is dealt by that.
    nodes = [node for _, node in jobs.values()]
    (dead, node), (cancelled, _), (late, _) = sorted(jobs.values(), key=lambda job: nodes.count(job[1]))
    cluster.bed.run("scancel", cancelled)
    cluster.bed.run("scontrol", "update", f"JobId={late}", "EndTime=now+1seconds")
    cluster.kill_node(node)
    cluster.wait()
    log = cluster.log(f"shard-{late.partition('_')[2]}")
    assert "DUE TO TIME LIMIT" in log and "was ended during" in log and dead not in cluster.queue()
    assert f"Merged: {finished} done, 0 failed, {24 - finished} missing" in cluster.log("merge")

    lab.mend()
    attempts = len(lab.started())
    assert f"submitted {24 - finished} runs" in cluster.submit()
    cluster.wait()
    assert len(cluster.attempts(attempts)) == 24 - finished and lab.fronts() == lab.undisturbed()


def test_shards_outlive_a_cancelled_merge_and_a_long_one_takes_turns(cluster, lab):
    # By their budget, two of these runs fill a job. They end at once.
    lab.define("one", seeds=3, budget={"seconds": 600, "iterations": 5}, workers=None, report=False)
    lab.order(one_1="wait")
    assert "continued by 2 more in 2 further arrays" in cluster.submit("cluster.slurm.jobs=1")
    cluster.job_at("one-1")
    cluster.bed.run("scancel", max(cluster.queue("%F"), key=int))
    lab.mend()
    cluster.wait()
    assert not lab.rows() and "No job is left to merge" in cluster.status()
    refused = cluster.bed.run("tsalbp", "archive", lab.out, "--out", "all.zip", check=False)
    assert "have finished 3 runs that" in refused.stderr
    assert "all 3 runs are in" in cluster.submit() and not cluster.queue()
    assert len(lab.started()) == 3 and lab.fronts() == lab.undisturbed()

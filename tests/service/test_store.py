"""The job store's promises, on a real Redis with no worker."""

import os
import time
from dataclasses import replace

import pytest

from escompte import codec
from escompte.errors import ServiceError
from escompte.plan.options import Options
from escompte.plan.tasks import Output, Projecting, Task
from escompte.projection.runs import Wanted
from worker import blobs, hardware, queues, roster, schedule
from worker.database import connect, key
from worker.jobs import Jobs, Request, StoreFullError, Submission, TooManyJobsError
from worker.release import release
from worker.runner import Runner
from worker.schedule import MOST_LOSSES, Schedule

CPU = roster.Worker("c", "cpu", ("cpu", "numpy"), "processor", 2, release())
GPU = roster.Worker("g", "cuda", ("cuda",), "device", 1, release())


def tasks(fund, count=2):
    return [
        Task(Projecting(fund, "scenarios", ((8 * n, 8 * n + 8),), (), Wanted()), cell_years=10) for n in range(count)
    ]


def create(store, caller="a", *, size=1, archive=b"zip", priority="normal", backend="auto", keep=60, most=99):
    request = Request(caller, Options(backend=backend), priority)
    return Jobs(store).create(request, Submission("study", archive, size), most_live=most, keep_seconds=keep)


def claim(store, owner="w/1", backend="cpu"):
    return Schedule(store).claim(owner, backend, (backend, "auto"))


def staged(store, *stages):
    """One job for each (caller, tasks), with its first stage open."""
    jobs = [create(store, caller) for caller, _ in stages]
    plannings = {step.job: step for step in [claim(store, f"planner/{n}") for n in range(len(jobs))]}
    for job, (_, stage) in zip(jobs, stages, strict=True):
        Schedule(store).open_stage(plannings[job], stage, 10 * len(stage))
    return jobs


def test_a_step_has_one_owner_who_gets_it_again_if_the_reply_was_lost(store):
    staged(store, ("a", tasks("f")))
    first, again, second = claim(store), claim(store), claim(store, "w/2")
    assert first == again and second.name != first.name and claim(store, "w/3") is None
    assert codec.decode(Task, first.task) == tasks("f")[0]


def test_a_job_stays_on_the_back_end_that_started_it(store):
    (job,) = staged(store, ("a", tasks("f")))
    assert claim(store, backend="cuda") is None
    assert Jobs(store).find(job).backend == claim(store).backend == "cpu"


def test_the_first_output_wins_and_the_last_of_a_stage_plans_the_next_once(store):
    (job,) = staged(store, ("a", tasks("f")))
    first, second = claim(store), claim(store, "w/2")
    for _ in range(2):
        Schedule(store).deliver(first, Output())
    assert Jobs(store).find(job).progress == 0.5
    for _ in range(2):
        Schedule(store).deliver(second, Output())
    assert claim(store).task is None and claim(store, "w/2") is None


def test_callers_take_turns_however_much_each_has_queued(store):
    huge, other, small = staged(store, ("a", tasks("f", 50)), ("a", tasks("g", 50)), ("b", tasks("h", 3)))
    served = [claim(store, f"w/{n}").job for n in range(7)]
    assert served.count(small) == 3 and served.count(huge) == 4 and other not in served


def test_a_callers_jobs_go_by_priority_then_size_then_arrival(store):
    low, huge = create(store, priority="low"), create(store, size=10**15)
    first, second = create(store, size=100), create(store, size=100, backend="cpu")
    high = create(store, size=10**18, priority="high")
    assert [claim(store, f"w/{n}").job for n in range(5)] == [high, first, second, huge, low]


def test_a_task_of_two_jobs_is_computed_once_and_outlives_the_cancelling_of_one(store):
    jobs = staged(store, ("a", tasks("f", 1)), ("b", tasks("f", 1)))
    step = claim(store)
    assert claim(store, "w/2") is None
    Jobs(store).cancel(jobs[0])
    assert [lease.wanted for lease in Schedule(store).renew("w")] == [True]
    Schedule(store).deliver(step, Output())
    assert Schedule(store).outputs(jobs[1]) == {tasks("f")[0].id: Output()}


def test_back_ends_share_no_output(store):
    staged(store, ("a", tasks("f", 1)))
    Schedule(store).deliver(claim(store), Output())
    create(store, backend="numpy")
    Schedule(store).open_stage(claim(store, backend="numpy"), tasks("f", 1), 10)
    assert claim(store, backend="numpy").task is not None


def test_inputs_are_stored_once_in_parts_and_go_with_the_last_job_that_holds_them(store):
    archive = os.urandom(2 * blobs.PART_BYTES + 1)
    jobs, digest = [create(store, archive=archive) for _ in range(2)], codec.digest(archive)
    assert store.memory()[0] < 1.9 * len(archive)
    Jobs(store).cancel(jobs[0])
    assert blobs.get(store, digest) == archive and store.redis.ttl(key("blob", digest)) == -1
    Jobs(store).cancel(jobs[1])
    for job in jobs:
        Jobs(store).remove(job)
    lasting = {name.decode() for name in store.redis.scan_iter() if store.redis.ttl(name) < 0}
    assert lasting == {key("arrivals"), key("counts")}


def test_a_cancelled_job_takes_no_more_work_and_its_running_step_is_unwanted(store):
    (job,) = staged(store, ("a", tasks("f")))
    step = claim(store)
    Jobs(store).cancel(job)
    assert [lease.wanted for lease in Schedule(store).renew("w")] == [False]
    Schedule(store).deliver(step, Output())
    assert claim(store) is None and not store.redis.keys(key("output", "*"))


def test_a_step_whose_workers_keep_dying_fails_its_own_job_and_no_other(store, monkeypatch):
    (job,), other = staged(store, ("a", tasks("f"))), create(store, priority="low")
    monkeypatch.setattr(schedule, "LEASE_SECONDS", -1)
    for attempt in range(MOST_LOSSES):
        assert claim(store, f"w{attempt}/1").job == job
        Schedule(store).reclaim()
    assert "went silent" in Jobs(store).find(job).error and claim(store).job == other


def test_a_step_that_is_handed_back_is_not_blamed(store):
    (job,) = staged(store, ("a", tasks("f")))
    for _ in range(2 * MOST_LOSSES):
        step = claim(store)
        Schedule(store).hand_back(step.owner, step.name)
    assert Jobs(store).find(job).state == "running"


def test_a_suspect_step_runs_alone_on_its_worker(store):
    staged(store, ("a", tasks("f", 3)))
    suspect, _ = claim(store, "w/1"), claim(store, "w/2")
    Schedule(store).hand_back("w/1", suspect.name, "died")
    Schedule(store).hand_back("w/1", claim(store, "w/1").name, "died")
    assert claim(store, "w/1") is None and claim(store, "idle/1").name == suspect.name
    assert claim(store, "idle/2") is None and claim(store, "w/1") is not None


def test_an_error_in_a_step_fails_its_job_with_the_cause(store):
    job = create(store, archive=b"not a zip")
    Runner(store, queues.celery_app(store.url), CPU).take_turn()
    assert Jobs(store).find(job).state == "failed" and "not a zip" in Jobs(store).find(job).error


def test_a_finished_job_goes_when_its_time_is_up_and_a_live_one_stays(store):
    done, live = create(store, keep=1), create(store, keep=1)
    Schedule(store).complete(claim(store), b"result")
    assert Jobs(store).result(done) == b"result"
    time.sleep(1.1)
    page = Jobs(store).page("a", None, 10)
    assert ([job.id for job in page.jobs], page.total, Jobs(store).result(done)) == ([live], 1, None)


def test_the_limit_on_live_jobs_is_each_callers_own(store):
    create(store, most=1), create(store, "b", most=1)
    with pytest.raises(TooManyJobsError):
        create(store, most=1)


def test_a_full_redis_drops_spare_outputs_then_refuses_jobs_and_still_takes_outputs(store):
    spare, live = staged(store, ("a", tasks("f", 1)), ("b", tasks("g", 1)))
    steps = {step.job: step for step in (claim(store), claim(store, "w/2"))}
    Schedule(store).deliver(steps[spare], Output())
    Jobs(store).cancel(spare)
    assert len(store.redis.keys(key("output", "*"))) == 1
    store.redis.config_set("maxmemory", 1)
    with pytest.raises(StoreFullError):
        Jobs(store).admit("a", 1, 99)
    assert not store.redis.keys(key("output", "*"))
    Schedule(store).deliver(steps[live], Output())
    assert len(Schedule(store).outputs(live)) == 1


def test_auto_wakes_the_gpu_workers_and_cpu_the_others_once(store):
    for worker in (CPU, GPU):
        roster.report(store, worker)

    def woken():
        for _ in range(2):
            queues.wake(store, queues.celery_app(store.url))
        return [store.redis.llen(queues.queue_name(backend)) for backend in ("cuda", "cpu", "numpy")]

    job = create(store)
    assert woken() == [1, 0, 0]
    Runner(store, queues.celery_app(store.url), CPU).take_turn()
    assert Jobs(store).find(job).state == "queued"
    create(store, backend="cpu")
    assert woken() == [1, 2, 0]


def test_a_job_that_nobody_can_take_says_why():
    assert roster.obstacle([CPU], release(), "auto") is None
    assert "cuda back end" in roster.obstacle([CPU], release(), "cuda")
    assert "they run 9.9" in roster.obstacle([replace(CPU, version="9.9")], release(), "auto")


def test_a_gpu_worker_has_one_process_for_each_gpu(monkeypatch):
    found = hardware.Hardware(("cuda", "cpu", "numpy"), "device", gpus=2)
    assert (found.processes(16), found.served) == (2, ("cuda",))
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "4,6")
    hardware.take_gpu(1)
    assert os.environ["CUDA_VISIBLE_DEVICES"] == "6"


def test_a_redis_of_another_format_or_one_that_evicts_is_refused(store):
    store.redis.config_set("maxmemory", "1gb", "maxmemory-policy", "allkeys-lru")
    with pytest.raises(ServiceError, match="noeviction"):
        connect(store.url)
    store.redis.set(key("format"), 99)
    with pytest.raises(ServiceError, match="format 99"):
        connect(store.url)

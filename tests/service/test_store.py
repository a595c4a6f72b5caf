"""The job store's promises, on a real Redis with no worker."""

import pytest

from escompte.errors import ServiceError
from escompte.plan.options import Options
from escompte.plan.tasks import Output, Projecting, Task
from worker import queues, sweeper
from worker import store as store_module
from worker.steps import Runner
from worker.store import JobStore

TASKS = [Task(Projecting("fund", "scenarios", first, 8, (), False), cell_years=10) for first in (0, 8)]


@pytest.fixture
def store(empty_redis):
    return JobStore(empty_redis)


def staged(store):
    job, planning = store.create("study", b"zip", Options())
    assert store.claim(planning, "cpu")
    return job, store.open_stage(planning, TASKS, 20)


def test_a_step_has_one_owner_and_pins_the_jobs_back_end(store):
    job, (first, _) = staged(store)
    assert [store.claim(first, "numpy"), store.claim(first, "numpy")] == [True, False]
    assert store.job(job).backend == "cpu"


def test_the_first_output_wins_and_the_last_of_a_stage_plans_the_next_once(store):
    job, (first, second) = staged(store)
    assert store.deliver(first, Output(), 10) == store.deliver(first, Output(), 10) == []
    assert store.job(job).progress == 0.5
    (planning,) = store.deliver(second, Output(), 10)
    assert planning.is_planning and store.deliver(second, Output(), 10) == []


def test_inputs_are_stored_once_and_go_with_the_last_job_that_holds_them(store):
    jobs = [store.create("study", b"zip", Options())[0] for _ in range(2)]
    digest = store.job(jobs[0]).study
    store.delete(jobs[0])
    assert store.input(digest) == b"zip"
    assert [store.delete(job) for job in (jobs[1], *jobs, jobs[0])] == ["cancelled", "removed", "removed", None]
    assert set(store.redis.keys()) == {b"escompte:arrivals"}


def test_a_cancelled_job_takes_no_more_work(store):
    job, (first, second) = staged(store)
    store.delete(job)
    assert not store.claim(first, "cpu") and store.deliver(second, Output(), 10) == []
    assert store.outputs(job) == {} and store.job(job).state == "cancelled"


def test_a_step_whose_worker_keeps_dying_is_sent_again_then_fails_its_job(store, empty_redis, monkeypatch):
    job, (first, _) = staged(store)
    monkeypatch.setattr(store_module, "LEASE_SECONDS", -1)
    for _ in range(sweeper.MOST_ATTEMPTS):
        assert store.claim(first, "cpu")
        sweeper.sweep(store, queues.celery_app(empty_redis))
    assert store.redis.llen(queues.queue_name("cpu")) == sweeper.MOST_ATTEMPTS - 1
    assert store.job(job).state == "failed" and "died" in store.job(job).error


def test_a_lost_message_is_sent_again_but_a_queued_one_is_not(store, empty_redis, monkeypatch):
    staged(store)
    monkeypatch.setattr(sweeper, "OVERDUE_SECONDS", -1)
    for _ in range(3):
        sweeper.sweep(store, queues.celery_app(empty_redis))
    assert store.redis.llen(queues.queue_name("cpu")) == len(TASKS)


def test_an_error_in_a_step_fails_its_job_with_the_cause(store, empty_redis):
    job, planning = store.create("study", b"not a zip", Options())
    Runner(store, queues.celery_app(empty_redis)).run(planning)
    assert store.job(job).state == "failed" and "not a zip" in store.job(job).error


def test_a_store_of_another_format_is_left_alone(store):
    store.redis.set("escompte:format", 99)
    with pytest.raises(ServiceError, match="format 99"):
        store.check_format()

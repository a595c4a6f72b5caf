"""The Celery workers and the job store. Celery delivers and runs; the store, in Redis, says what is done."""

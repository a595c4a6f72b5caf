-- The job store. These files are joined into one script, so each change of state happens whole or not at all.
-- Under the prefix `escompte:`, Redis holds:
--
--   format, release       the version of this layout; the release of the API that started last
--   arrivals, counts      the number of jobs ever made; hash of the totals that /metrics shows
--   live                  set: the jobs that are queued or running
--   caller:NAME:jobs      sorted set: a caller's jobs, by arrival; `:live` is the set of the live ones,
--                         `:expiries` the others by the time that they go, and `:key:DIGEST` an idempotency key
--   job:ID                hash: the fields of `jobs.Job`
--   job:ID:result         the result, as msgpack
--   job:ID:blobs          set: the digests that the job holds
--   job:ID:tasks          hash: task id to step
--   job:ID:open           set: the steps of the current stage that are not done
--   job:ID:waiting        list: those of them that no process has taken
--   blob:DIGEST           hash: a zipped study, a packed fund or a scenario set, in numbered parts
--   step:STEP             hash, until the step is done: its task, its work, its owner, and how often it was lost
--   output:STEP           a task's output
--   blob:DIGEST:jobs, step:STEP:jobs   set: the jobs that hold it
--   spare                 sorted set: the outputs that no job holds, by the time that they go
--   queue:QUEUE           set: the callers with a step waiting in that queue, which is `RELEASE/BACKEND`
--   queue:QUEUE:CALLER    sorted set: the caller's jobs with a step waiting, most urgent first
--   turns                 hash: the number of each caller's last turn
--   busy, leases          hash: owner to step; sorted set: owners, by the time that they will be presumed dead
--   workers               sorted set: the roster, by the time of each worker's last report
--
-- A step is a task, or `plan-ID-N`: working out a job's next stage or its result. Jobs that need the same task share
-- one step. An owner is a pool process, `WORKER/PID`. Times are Redis's own, so workers' clocks do not matter.
-- A client repeats a command whose reply was lost, so each must be harmless the second time.

local SPARE_SECONDS = 3600

local commands = {}
local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6

local function key(...) return 'escompte:' .. table.concat({...}, ':') end
local function exists(...) return redis.call('EXISTS', key(...)) == 1 end
local function members(...) return redis.call('SMEMBERS', key(...)) end
local function field(id, name) return redis.call('HGET', key('job', id), name) end
local function is_live(id) return redis.call('SISMEMBER', key('live'), id) == 1 end
local function count(name) redis.call('HINCRBY', key('counts'), name, 1) end
local function queue_of(id) return field(id, 'release') .. '/' .. field(id, 'backend') end

local function enqueue(id)
    local queue, caller = queue_of(id), field(id, 'caller')
    redis.call('ZADD', key('queue', queue, caller), field(id, 'rank'), id)
    redis.call('SADD', key('queue', queue), caller)
end

local function dequeue(id)
    local queue, caller = queue_of(id), field(id, 'caller')
    redis.call('ZREM', key('queue', queue, caller), id)
    if not exists('queue', queue, caller) then redis.call('SREM', key('queue', queue), caller) end
end

local function open_step(id, step)
    redis.call('SADD', key('step', step, 'jobs'), id)
    redis.call('SADD', key('job', id, 'open'), step)
    redis.call('RPUSH', key('job', id, 'waiting'), step)
end

local function open_planning(id)
    local step = 'plan-' .. id .. '-' .. redis.call('HINCRBY', key('job', id), 'plannings', 1)
    redis.call('HSET', key('step', step), 'work', 0)
    open_step(id, step)
    enqueue(id)
end

-- False if the blob is not there in full.
local function hold_blob(id, digest, parts)
    if redis.call('HLEN', key('blob', digest)) ~= tonumber(parts) then return false end
    redis.call('PERSIST', key('blob', digest))
    redis.call('SADD', key('blob', digest, 'jobs'), id)
    redis.call('SADD', key('job', id, 'blobs'), digest)
    return true
end

local function drop_blobs(id, except)
    for _, digest in ipairs(members('job', id, 'blobs')) do
        if digest ~= except then
            redis.call('SREM', key('job', id, 'blobs'), digest)
            redis.call('SREM', key('blob', digest, 'jobs'), id)
            if not exists('blob', digest, 'jobs') then redis.call('UNLINK', key('blob', digest)) end
        end
    end
end

local function drop_steps(id)
    dequeue(id)
    for _, steps in ipairs({members('job', id, 'open'), redis.call('HVALS', key('job', id, 'tasks'))}) do
        for _, step in ipairs(steps) do
            redis.call('SREM', key('step', step, 'jobs'), id)
            if not exists('step', step, 'jobs') then
                redis.call('UNLINK', key('step', step))
                if redis.call('EXPIRE', key('output', step), SPARE_SECONDS) == 1 then
                    redis.call('ZADD', key('spare'), now + SPARE_SECONDS, step)
                end
            end
        end
    end
    redis.call('UNLINK', key('job', id, 'tasks'), key('job', id, 'open'), key('job', id, 'waiting'))
end

local function finish(id, state)
    local caller, keep = field(id, 'caller'), field(id, 'keep')
    drop_steps(id)
    drop_blobs(id)
    redis.call('HSET', key('job', id), 'state', state, 'finished', now, 'expires', now + keep)
    redis.call('SREM', key('live'), id)
    redis.call('SREM', key('caller', caller, 'live'), id)
    redis.call('ZADD', key('caller', caller, 'expiries'), now + keep, id)
    redis.call('EXPIRE', key('job', id), keep)
    redis.call('EXPIRE', key('job', id, 'result'), keep)
    count('jobs_' .. state)
end

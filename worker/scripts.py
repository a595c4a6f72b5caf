"""The job store's changes of state. Each is one Lua script, so that it happens whole or not at all.

Under the prefix `escompte:`, Redis holds:

    format              the version of this layout
    jobs                sorted set: job ids, by order of arrival
    job:ID              hash: the fields of `store.Job`
    job:ID:open         set: the steps of the current stage that have no output yet
    job:ID:tasks        hash: task id to task
    job:ID:outputs      hash: task id to output
    job:ID:attempts     hash: step to the number of times that it was started
    job:ID:inputs       set: the digests that the job holds
    job:ID:result       the result
    input:DIGEST        a zipped study, a packed fund or a scenario set, stored once
    input:DIGEST:jobs   set: the jobs that hold it
    waiting             sorted set: `ID/STEP`, by the time that its message was sent
    leases              sorted set: `ID/STEP`, by the time that its worker will be presumed dead
    key:DIGEST          an idempotency key's job and request

A step is a task, or `plan-N`: working out the next stage or the result. Times are Redis's own, so the clocks of
workers do not matter. In every script that concerns one job, the first argument is its id.
"""

PREFIX = "escompte:"

_SHARED = f"""
local prefix = '{PREFIX}'
local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6
local id = ARGV[1]
local job = prefix .. 'job:' .. id

local function live()
    local state = redis.call('HGET', job, 'state')
    return state == 'queued' or state == 'running'
end

local function hold(digest, content)
    redis.call('SET', prefix .. 'input:' .. digest, content, 'NX')
    redis.call('SADD', prefix .. 'input:' .. digest .. ':jobs', id)
    redis.call('SADD', job .. ':inputs', digest)
end

local function open(step)
    redis.call('SADD', job .. ':open', step)
    redis.call('ZADD', prefix .. 'waiting', now, id .. '/' .. step)
    return step
end

local function open_planning()
    return open('plan-' .. redis.call('HINCRBY', job, 'plannings', 1))
end

local function close(step)
    redis.call('ZREM', prefix .. 'waiting', id .. '/' .. step)
    redis.call('ZREM', prefix .. 'leases', id .. '/' .. step)
    return redis.call('SREM', job .. ':open', step) == 1
end

local function finish(state)
    redis.call('HSET', job, 'state', state, 'finished', now)
    for _, step in ipairs(redis.call('SMEMBERS', job .. ':open')) do close(step) end
    for _, digest in ipairs(redis.call('SMEMBERS', job .. ':inputs')) do
        local input = prefix .. 'input:' .. digest
        redis.call('SREM', input .. ':jobs', id)
        if redis.call('EXISTS', input .. ':jobs') == 0 then redis.call('UNLINK', input) end
    end
    redis.call('UNLINK', job .. ':tasks', job .. ':outputs', job .. ':attempts', job .. ':inputs')
end
"""

# name, study's digest, zipped study, options, back end, idempotency key, request's digest, the key's life in seconds.
# Returns the job's id, the request that made it, and its first step if it is new.
CREATE = (
    _SHARED
    + """
local key = prefix .. 'key:' .. ARGV[7]
if ARGV[7] ~= '' then
    local earlier = redis.call('HMGET', key, 'job', 'request')
    if earlier[1] and redis.call('EXISTS', prefix .. 'job:' .. earlier[1]) == 1 then return earlier end
end
hold(ARGV[3], ARGV[4])
if ARGV[7] ~= '' then
    redis.call('HSET', key, 'job', id, 'request', ARGV[8])
    redis.call('EXPIRE', key, ARGV[9])
end
redis.call('HSET', job, 'state', 'queued', 'created', now, 'name', ARGV[2], 'study', ARGV[3], 'options', ARGV[5],
    'backend', ARGV[6])
redis.call('ZADD', prefix .. 'jobs', redis.call('INCR', prefix .. 'arrivals'), id)
return {id, ARGV[8], open_planning()}
"""
)

# step, lease in seconds, the back end to use if the job has none yet. Returns 1 if the step is now the caller's.
CLAIM = (
    _SHARED
    + """
if redis.call('ZREM', prefix .. 'waiting', id .. '/' .. ARGV[2]) == 0 then return 0 end
redis.call('ZADD', prefix .. 'leases', now + ARGV[3], id .. '/' .. ARGV[2])
redis.call('HINCRBY', job .. ':attempts', ARGV[2], 1)
redis.call('HSET', job, 'state', 'running')
redis.call('HSETNX', job, 'started', now)
if redis.call('HGET', job, 'backend') == 'auto' then redis.call('HSET', job, 'backend', ARGV[4]) end
return 1
"""
)

# step, lease in seconds.
RENEW = _SHARED + "redis.call('ZADD', prefix .. 'leases', 'XX', now + ARGV[3], id .. '/' .. ARGV[2])"

# digest, content.
HOLD = _SHARED + "if live() then hold(ARGV[2], ARGV[3]) end"

# planning step, the job's whole work, then each task's id and content. Returns 1 unless another worker was first.
OPEN_STAGE = (
    _SHARED
    + """
if not close(ARGV[2]) then return 0 end
redis.call('HSET', job, 'work', ARGV[3])
for i = 4, #ARGV, 2 do redis.call('HSET', job .. ':tasks', open(ARGV[i]), ARGV[i + 1]) end
return 1
"""
)

# task, output, its work. The first output wins. Returns the next planning step if this ends the stage.
DELIVER = (
    _SHARED
    + """
if not close(ARGV[2]) then return false end
redis.call('HSET', job .. ':outputs', ARGV[2], ARGV[3])
redis.call('HINCRBY', job, 'work_done', ARGV[4])
if redis.call('EXISTS', job .. ':open') == 0 then return open_planning() end
"""
)

# planning step, result.
COMPLETE = (
    _SHARED
    + """
if not close(ARGV[2]) then return end
redis.call('SET', job .. ':result', ARGV[3])
finish('done')
"""
)

# step, error. A step that someone else has finished fails nothing.
FAIL = (
    _SHARED
    + """
if not close(ARGV[2]) then return end
redis.call('HSET', job, 'error', ARGV[3])
finish('failed')
"""
)

# Cancels a live job and removes a finished one. Returns what it did.
DELETE = (
    _SHARED
    + """
if live() then
    finish('cancelled')
    return 'cancelled'
end
redis.call('ZREM', prefix .. 'jobs', id)
return redis.call('UNLINK', job, job .. ':result') > 0 and 'removed'
"""
)

# No job. Arguments: unused, and the seconds after which a waiting step is overdue.
# Moves expired leases back to waiting. Returns them, and the overdue steps.
SWEEP = (
    _SHARED
    + """
local overdue = redis.call('ZRANGEBYSCORE', prefix .. 'waiting', '-inf', now - ARGV[2], 'LIMIT', 0, 1000)
local expired = redis.call('ZRANGEBYSCORE', prefix .. 'leases', '-inf', now)
for _, step in ipairs(expired) do redis.call('ZREM', prefix .. 'leases', step) end
for _, steps in ipairs({overdue, expired}) do
    for _, step in ipairs(steps) do redis.call('ZADD', prefix .. 'waiting', now, step) end
end
return {expired, overdue}
"""
)

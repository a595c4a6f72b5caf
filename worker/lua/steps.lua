-- What pool processes ask: the next step, and what to do with its outcome.

-- A step that was lost this often runs alone on its worker, so that it takes no other down with it.
local SUSPECT_LOSSES = 2

local function worker_of(owner) return string.match(owner, '^(.*)/') end

local function is_suspect(step)
    return tonumber(redis.call('HGET', key('step', step), 'losses') or 0) >= SUSPECT_LOSSES
end

local function has_room(owner, step)
    local busy = redis.call('HGETALL', key('busy'))
    for i = 1, #busy, 2 do
        if worker_of(busy[i]) == worker_of(owner) and (is_suspect(step) or is_suspect(busy[i + 1])) then
            return false
        end
    end
    return true
end

local function free(owner, step)
    if redis.call('HGET', key('busy'), owner) == step then
        redis.call('HDEL', key('busy'), owner)
        redis.call('ZREM', key('leases'), owner)
    end
end

-- The most urgent job of the caller who has waited longest for a turn.
local function next_job(queues)
    local best, best_turn, best_rank
    for _, queue in ipairs(queues) do
        for _, caller in ipairs(members('queue', queue)) do
            local turn = tonumber(redis.call('HGET', key('turns'), caller) or 0)
            local head = redis.call('ZRANGE', key('queue', queue, caller), 0, 0, 'WITHSCORES')
            local rank = tonumber(head[2])
            if not best or turn < best_turn or (turn == best_turn and rank < best_rank) then
                best, best_turn, best_rank = head[1], turn, rank
            end
        end
    end
    return best
end

-- Skips the steps that are done, or that were taken on behalf of another job.
local function next_step(id)
    while true do
        local step = redis.call('LINDEX', key('job', id, 'waiting'), 0)
        if not step then return dequeue(id) end
        if exists('step', step) and redis.call('HEXISTS', key('step', step), 'owner') == 0 then return step end
        redis.call('LPOP', key('job', id, 'waiting'))
    end
end

local function describe(step)
    local id = redis.call('SRANDMEMBER', key('step', step, 'jobs'))
    return {step, id, field(id, 'backend'), redis.call('HGET', key('step', step), 'task')}
end

-- `backend` is the one that a job takes if it has none yet. The remaining arguments are the queues to look in.
function commands.claim(owner, lease_seconds, backend, ...)
    local step, id = redis.call('HGET', key('busy'), owner), nil
    if step and redis.call('HGET', key('step', step), 'owner') == owner then return describe(step) end
    if step then free(owner, step) end
    repeat
        id = next_job({...})
        if not id then return false end
        step = next_step(id)
    until step
    if not has_room(owner, step) then return false end

    redis.call('HSET', key('step', step), 'owner', owner)
    redis.call('HSET', key('busy'), owner, step)
    redis.call('ZADD', key('leases'), now + lease_seconds, owner)
    redis.call('HSET', key('turns'), field(id, 'caller'), redis.call('HINCRBY', key('counts'), 'steps_started', 1))
    redis.call('HSET', key('job', id), 'state', 'running')
    redis.call('HSETNX', key('job', id), 'started', now)
    next_step(id)
    if field(id, 'backend') == 'auto' then redis.call('HSET', key('job', id), 'backend', backend) end
    return describe(step)
end

-- Returns the jobs that were waiting for the step: none if another process was first, or if they have ended.
local function close(owner, step)
    free(owner, step)
    if redis.call('DEL', key('step', step)) == 0 then return {} end
    count('steps_finished')
    local jobs = members('step', step, 'jobs')
    for _, id in ipairs(jobs) do redis.call('SREM', key('job', id, 'open'), step) end
    return jobs
end

local function close_planning(owner, step)
    local id = close(owner, step)[1]
    redis.call('DEL', key('step', step, 'jobs'))
    return id
end

-- `tasks` is a msgpack list of [task id, step, work, task].
function commands.open_stage(owner, planning, whole_work, tasks)
    local id = close_planning(owner, planning)
    if not id then return end
    redis.call('HSET', key('job', id), 'work', whole_work)
    for _, entry in ipairs(cmsgpack.unpack(tasks)) do
        local task_id, step, work, task = unpack(entry)
        redis.call('HSET', key('job', id, 'tasks'), task_id, step)
        if exists('step', step) or exists('output', step) then count('tasks_shared') end
        if exists('output', step) then
            redis.call('PERSIST', key('output', step))
            redis.call('ZREM', key('spare'), step)
            redis.call('SADD', key('step', step, 'jobs'), id)
            redis.call('HINCRBYFLOAT', key('job', id), 'work_done', work)
        else
            redis.call('HSET', key('step', step), 'task', task, 'work', work)
            open_step(id, step)
        end
    end
    if exists('job', id, 'open') then enqueue(id) else open_planning(id) end
end

-- The first output wins.
function commands.deliver(owner, step, output)
    local work = redis.call('HGET', key('step', step), 'work')
    local jobs = close(owner, step)
    if #jobs == 0 then return end
    redis.call('SET', key('output', step), output)
    count('tasks_computed')
    for _, id in ipairs(jobs) do
        redis.call('HINCRBYFLOAT', key('job', id), 'work_done', work)
        if not exists('job', id, 'open') then open_planning(id) end
    end
end

function commands.complete(owner, planning, result)
    local id = close_planning(owner, planning)
    if not id then return false end
    redis.call('SET', key('job', id, 'result'), result)
    finish(id, 'done')
    return true
end

-- Returns the jobs that fail with the step.
function commands.fail(owner, step, reason)
    free(owner, step)
    local jobs = exists('step', step) and members('step', step, 'jobs') or {}
    for _, id in ipairs(jobs) do
        redis.call('HSET', key('job', id), 'error', reason)
        finish(id, 'failed')
    end
    return jobs
end

-- Put an owner's step back at the head of its jobs. With a `cause`, it counts as lost, and may fail them.
-- Returns the jobs, and whether they failed.
function commands.hand_back(owner, step, cause, most_losses)
    free(owner, step)
    if redis.call('HGET', key('step', step), 'owner') ~= owner then return {{}, 0} end
    redis.call('HDEL', key('step', step), 'owner')
    count(cause == '' and 'steps_handed_back' or 'steps_lost')
    if cause ~= '' and redis.call('HINCRBY', key('step', step), 'losses', 1) >= tonumber(most_losses) then
        return {commands.fail(owner, step, 'A task was lost ' .. most_losses .. ' times. The last time, ' .. cause), 1}
    end
    local jobs = members('step', step, 'jobs')
    for _, id in ipairs(jobs) do
        redis.call('LPUSH', key('job', id, 'waiting'), step)
        enqueue(id)
    end
    return {jobs, 0}
end

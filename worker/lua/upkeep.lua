-- What keeps the store sound: leases, the roster, room, and the passage from one release to the next.

function commands.format(format)
    redis.call('SET', key('format'), format, 'NX')
    return redis.call('GET', key('format'))
end

function commands.announce(release)
    redis.call('SET', key('release'), release)
end

-- Renews the leases of a worker's processes. Returns each one's owner, its step, and whether a job still wants it.
function commands.renew(worker, lease_seconds)
    local busy, held = redis.call('HGETALL', key('busy')), {}
    for i = 1, #busy, 2 do
        if worker_of(busy[i]) == worker then
            redis.call('ZADD', key('leases'), now + lease_seconds, busy[i])
            table.insert(held, {busy[i], busy[i + 1], redis.call('EXISTS', key('step', busy[i + 1]))})
        end
    end
    return held
end

-- Returns, for each lease that has run out, its owner, its step and what `hand_back` says.
function commands.reclaim(cause, most_losses)
    local lost = {}
    for _, owner in ipairs(redis.call('ZRANGEBYSCORE', key('leases'), '-inf', now)) do
        local step = redis.call('HGET', key('busy'), owner)
        table.insert(lost, {owner, step, commands.hand_back(owner, step, cause, most_losses)})
    end
    return lost
end

function commands.report(worker)
    redis.call('ZADD', key('workers'), now, worker)
end

function commands.roster(silence_seconds)
    redis.call('ZREMRANGEBYSCORE', key('workers'), '-inf', now - silence_seconds)
    redis.call('ZREMRANGEBYSCORE', key('spare'), '-inf', now)
    return redis.call('ZRANGE', key('workers'), 0, -1)
end

-- Returns how many were dropped.
function commands.drop_spare_outputs(most)
    local steps = redis.call('ZRANGE', key('spare'), 0, most - 1)
    for _, step in ipairs(steps) do
        redis.call('DEL', key('output', step))
        redis.call('ZREM', key('spare'), step)
    end
    return #steps
end

-- Each live job's id, state, release, back end and number of open steps.
function commands.survey()
    local jobs = {}
    for _, id in ipairs(members('live')) do
        local found = redis.call('HMGET', key('job', id), 'state', 'release', 'backend')
        table.insert(jobs, {id, found[1], found[2], found[3], redis.call('SCARD', key('job', id, 'open'))})
    end
    return jobs
end

-- Start a job again from its study's files, so that no result mixes the outputs of two releases.
function commands.restart(id, release)
    if not is_live(id) or field(id, 'release') == release then return false end
    drop_steps(id)
    drop_blobs(id, field(id, 'study'))
    redis.call('HDEL', key('job', id), 'work', 'work_done', 'started')
    redis.call('HSET', key('job', id), 'release', release, 'state', 'queued', 'backend', field(id, 'asked_backend'))
    open_planning(id)
    return true
end

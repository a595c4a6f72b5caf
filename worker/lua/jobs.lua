-- What the API asks: make, list, cancel and remove jobs.

local function forget(caller, id)
    redis.call('ZREM', key('caller', caller, 'jobs'), id)
    redis.call('ZREM', key('caller', caller, 'expiries'), id)
    redis.call('UNLINK', key('job', id), key('job', id, 'result'))
end

local function forget_expired(caller)
    for _, id in ipairs(redis.call('ZRANGEBYSCORE', key('caller', caller, 'expiries'), '-inf', now)) do
        forget(caller, id)
    end
end

-- The job and the request that an idempotency key was first used for.
function commands.earlier(caller, idempotency)
    local earlier = redis.call('HMGET', key('caller', caller, 'key', idempotency), 'job', 'request')
    return earlier[1] and exists('job', earlier[1]) and earlier
end

-- The remaining arguments are the job's fields. Returns its id and request, or why it was not made.
function commands.create(id, caller, idempotency, request, key_seconds, most_live, study, parts, urgency, ...)
    local earlier = commands.earlier(caller, idempotency)
    if earlier then return earlier end
    if redis.call('SCARD', key('caller', caller, 'live')) >= tonumber(most_live) then return 'too many' end
    if not hold_blob(id, study, parts) then return 'no study' end
    forget_expired(caller)
    local arrival = redis.call('INCR', key('arrivals'))
    redis.call('HSET', key('job', id), 'caller', caller, 'study', study, 'state', 'queued', 'created', now,
        'rank', urgency * 2 ^ 40 + arrival, ...)
    redis.call('HSET', key('caller', caller, 'key', idempotency), 'job', id, 'request', request)
    redis.call('EXPIRE', key('caller', caller, 'key', idempotency), key_seconds)
    redis.call('ZADD', key('caller', caller, 'jobs'), arrival, id)
    redis.call('SADD', key('caller', caller, 'live'), id)
    redis.call('SADD', key('live'), id)
    count('jobs_submitted')
    open_planning(id)
    return {id, request}
end

-- How many jobs the caller has, and some of those that arrived before `before`, each with its number.
function commands.page(caller, before, limit)
    forget_expired(caller)
    local jobs = key('caller', caller, 'jobs')
    local found = redis.call('ZREVRANGEBYSCORE', jobs, '(' .. before, '-inf', 'WITHSCORES', 'LIMIT', 0, limit)
    return {redis.call('ZCARD', jobs), found}
end

function commands.cancel(id)
    if is_live(id) then finish(id, 'cancelled') end
end

function commands.remove(id)
    if exists('job', id) and not is_live(id) then forget(field(id, 'caller'), id) end
end

-- A blob goes by itself unless a job comes to hold it.
function commands.put_part(digest, number, content)
    redis.call('HSET', key('blob', digest), number, content)
    if not exists('blob', digest, 'jobs') then redis.call('EXPIRE', key('blob', digest), SPARE_SECONDS) end
end

function commands.hold(id, digest, parts)
    return not is_live(id) or hold_blob(id, digest, parts)
end

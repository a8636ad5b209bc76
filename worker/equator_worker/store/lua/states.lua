-- The moves from one status to another.

-- Take a job out of everything that its present status puts it in.
local function leave(id)
  local owner, status, lane = unpack(call('HMGET', job(id), 'owner', 'status', 'lane'))
  call('ZREM', index(owner, status), id)
  call('ZREM', P .. 'leases', id)
  call('SREM', P .. 'waiting:' .. lane, id)
  rq.withdraw(id, status, lane)
  call('PUBLISH', CHANNEL, id)
end

-- Give a job a status, and any other fields, and put it in everything that goes with them.
local function enter(id, status, ...)
  call('HSET', job(id), 'status', status, ...)
  local owner, created, finished = unpack(call('HMGET', job(id), 'owner', 'created', 'finished'))
  call('ZADD', index(owner, status), created, id)
  if finished then call('ZADD', P .. 'finished', finished, id) end
  rq.show(id)
end

local function enqueue(id, lane, push)
  call('HDEL', job(id), 'worker', 'progress', 'started')
  enter(id, 'queued', 'lane', lane, 'queued', now)
  call('SADD', P .. 'waiting:' .. lane, id)
  call(push, rq.queue(lane), id)
end

local function finish(id, status, ...)
  leave(id)
  enter(id, status, 'finished', now, ...)
  call('UNLINK', handover(id))
  count('finished:' .. status)
  return status
end

local function fail(id, cause, message)
  count('failures:' .. cause)
  return finish(id, 'failed', 'error', message)
end

-- A try that came to nothing: queue the job again while it has tries left.
local function retry(id, cause, message)
  if field(id, 'stop') then return finish(id, 'cancelled') end
  if tonumber(field(id, 'attempts')) >= TRIES then
    return fail(id, cause, 'Gave up after ' .. TRIES .. ' tries: ' .. message)
  end
  count('retries:' .. cause)
  leave(id)
  enqueue(id, field(id, 'lane'), 'LPUSH')
  return 'queued'
end

local function remove(id)
  local owner, idempotency = unpack(call('HMGET', job(id), 'owner', 'idempotency'))
  leave(id)
  call('ZREM', index(owner, 'all'), id)
  call('ZREM', P .. 'finished', id)
  if idempotency then call('DEL', P .. 'idempotency:' .. idempotency) end
  call('UNLINK', job(id), job(id) .. ':body', job(id) .. ':strategy', roster(id), handover(id),
       rq.job(id))
end

-- Index a record that is in no index yet.
local function adopt(id)
  local owner, status, idempotency = unpack(call('HMGET', job(id), 'owner', 'status', 'idempotency'))
  call('SETNX', P .. 'format', FIRST_FORMAT)
  call('PERSIST', job(id) .. ':body')
  call('ZADD', index(owner, 'all'), field(id, 'created'), id)
  if idempotency then call('SET', P .. 'idempotency:' .. idempotency, id) end
  if field(id, 'finished') then enter(id, status) else enqueue(id, field(id, 'lane'), 'RPUSH') end
end

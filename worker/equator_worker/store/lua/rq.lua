-- RQ's queues, registries and heartbeats, kept as RQ keeps them so that its tools can read them.
-- They are written here, and not by RQ's own calls, to change in the same step as the job and to
-- go on working when the store is full.
--
-- RQ only delivers ids. A job runs when `claim` allows it, and only the worker that holds it can
-- end it, so a delivery that is doubled or lost does no harm. A try is an RQ execution, and its
-- lease is that execution's time to live.

local rq = {}
local REGISTRIES = {running = 'wip', succeeded = 'finished', failed = 'failed', cancelled = 'canceled'}
local STATUSES = {running = 'started', succeeded = 'finished', cancelled = 'canceled'}

-- Scripts have no calendar. Years are counted from March, which puts the leap day last.
local function stamp(micros)
  if not micros then return '' end
  local seconds = math.floor(micros / SECOND)
  local days = math.floor(seconds / 86400) + 719468
  local centuries = math.floor((4 * days + 3) / 146097)
  days = days - math.floor(146097 * centuries / 4)
  local years = math.floor((4 * days + 3) / 1461)
  days = days - math.floor(1461 * years / 4)
  local month = math.floor((5 * days + 2) / 153)
  return string.format(
    '%04d-%02d-%02dT%02d:%02d:%02d.%06dZ', 100 * centuries + years + math.floor(month / 10),
    (month + 2) % 12 + 1, days - math.floor((153 * month + 2) / 5) + 1,
    math.floor(seconds / 3600) % 24, math.floor(seconds / 60) % 60, seconds % 60, micros % SECOND)
end

function rq.queue(lane) return 'rq:queue:' .. QUEUE .. lane end
function rq.registry(status, lane) return 'rq:' .. REGISTRIES[status] .. ':' .. QUEUE .. lane end
function rq.job(id) return 'rq:job:' .. id end
function rq.worker(name) return 'rq:worker:' .. name end
function rq.execution(id) return id .. ':' .. field(id, 'started') end
function rq.leased(execution) return call('EXISTS', 'rq:execution:' .. execution) == 1 end

-- Show a job as its record has it.
function rq.show(id)
  local status, lane, worker, created, queued, started, finished = unpack(call(
    'HMGET', job(id), 'status', 'lane', 'worker', 'created', 'queued', 'started', 'finished'))
  call('HSET', rq.job(id), 'data', '["' .. TASK .. '",null,["' .. id .. '"],{}]',
       'description', TASK .. "('" .. id .. "')", 'origin', QUEUE .. lane, 'timeout', -1,
       'status', STATUSES[status] or status, 'worker_name', worker or '',
       'created_at', stamp(created), 'enqueued_at', stamp(queued),
       'started_at', stamp(started), 'ended_at', stamp(finished))
  if status == 'queued' then return end
  -- With an end in sight, `rq info` would fail a job whose worker is late, where we try it again.
  call('ZADD', rq.registry(status, lane), '+inf', status == 'running' and rq.execution(id) or id)
end

-- A worker that is not registered just now will be by its next heartbeat.
function rq.note(worker, command, ...)
  if call('EXISTS', rq.worker(worker)) == 1 then fleeting(command, rq.worker(worker), ...) end
end

-- A worker asks ten times a second, and twice is enough.
function rq.renew(id, worker)
  local started, execution = field(id, 'started'), rq.execution(id)
  local key, of_job = 'rq:execution:' .. execution, 'rq:executions:' .. id
  if now / SECOND < (call('HGET', key, 'last_heartbeat') or 0) + 0.5 then return end
  local of_worker = rq.worker(worker) .. ':executions'
  fleeting('HSET', key, 'id', started, 'job_id', id, 'worker_name', worker,
           'created_at', started / SECOND, 'last_heartbeat', now / SECOND)
  fleeting('ZADD', of_job, '+inf', started)
  fleeting('SADD', of_worker, execution)
  for _, expiring in ipairs({key, of_job, of_worker}) do fleeting('EXPIRE', expiring, LEASE) end
  rq.note(worker, 'HSET', 'state', 'busy', 'current_job', id)
end

-- Take a job out of the queue or the registry that its status puts it in.
function rq.withdraw(id, status, lane)
  if status == 'queued' then return call('LREM', rq.queue(lane), 0, id) end
  if status ~= 'running' then return call('ZREM', rq.registry(status, lane), id) end
  local execution, worker = rq.execution(id), field(id, 'worker')
  call('ZREM', rq.registry(status, lane), execution)
  call('DEL', 'rq:execution:' .. execution, 'rq:executions:' .. id)
  call('SREM', rq.worker(worker) .. ':executions', execution)
  if call('HGET', rq.worker(worker), 'current_job') == id then
    rq.note(worker, 'HSET', 'state', 'idle')
    rq.note(worker, 'HDEL', 'current_job')
  end
end

local function enrol(command, key)
  fleeting(command, 'rq:workers', key)
  for _, lane in ipairs(LANES) do fleeting(command, 'rq:workers:' .. QUEUE .. lane, key) end
end

-- `particulars` is what RQ's worker says of itself, as JSON.
function rq.heartbeat(worker, particulars)
  local key = rq.worker(worker)
  if call('HEXISTS', key, 'birth') == 0 then
    for name, value in pairs(cjson.decode(particulars)) do fleeting('HSET', key, name, value) end
    fleeting('HSET', key, 'state', 'idle')
  end
  fleeting('HSET', key, 'last_heartbeat', stamp(now))
  fleeting('EXPIRE', key, LEASE)
  enrol('SADD', key)
end

function rq.sign_off(key)
  enrol('SREM', key)
  call('DEL', key)
end

-- The keys of the workers that are alive. The others are struck off.
function rq.workers()
  local alive = {}
  for _, key in ipairs(call('SMEMBERS', 'rq:workers:' .. QUEUE .. LANES[1])) do
    if call('EXISTS', key) == 1 then table.insert(alive, key) else rq.sign_off(key) end
  end
  return alive
end

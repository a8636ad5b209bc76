-- Every change to a job, as one atomic step each. ARGV[1] names the step.
-- layout.py puts the constants (P, LEASE, BUCKETS and the rest) above this text.
--
-- P:format                 the version of this layout
-- P:job:<id>               hash: the job's record. Times are microseconds on the store's clock
-- P:job:<id>:body          list: the accepted body as gzipped JSON, game first, in chunks
-- P:job:<id>:strategy      string: the strategy as gzipped JSON
-- P:job:<id>:roster        hash: the kept entries, by date and shift
-- P:owner:<owner>:<status> sorted set: a key's jobs by creation; status "all" has every one
-- P:idempotency:<digest>   string: the job that an Idempotency-Key made
-- P:waiting:<lane>         set: the jobs that ought to be in that lane's RQ queue
-- P:leases                 sorted set: running jobs, by when their worker must next be heard from
-- P:finished               sorted set: ended jobs, by when they ended
-- P:workers                sorted set: workers, by when they must next be heard from
-- P:clock                  hash: when the last tick was, and until when leases are not judged
-- P:metrics                hash: counters and histogram buckets
--
-- RQ only delivers ids. A job runs when `claim` allows it, and only the worker that holds it can
-- end it, so a delivery that is doubled or lost does no harm.

local call = redis.call
local SECOND = 1000000
local clock = call('TIME')
local now = clock[1] * SECOND + clock[2]

local function job(id) return P .. 'job:' .. id end
local function roster(id) return job(id) .. ':roster' end
local function index(owner, status) return P .. 'owner:' .. owner .. ':' .. status end
local function field(id, name) return call('HGET', job(id), name) end
local function count(name) call('HINCRBY', P .. 'metrics', name, 1) end

-- Signs of life and progress are not worth a write to disk, which every reader would wait behind.
-- After a restart they are stale, and the grace in `tick` lets workers put them right.
local function fleeting(...)
  redis.set_repl(redis.REPL_REPLICA)
  call(...)
  redis.set_repl(redis.REPL_ALL)
end

local function observe(name, value)
  local bucket = '+Inf'
  for _, edge in ipairs(BUCKETS[name]) do
    if value <= tonumber(edge) then bucket = edge break end
  end
  count(name .. ':' .. bucket)
  call('HINCRBYFLOAT', P .. 'metrics', name .. ':sum', string.format('%.9f', value))
end

local function holds(id, worker)
  return field(id, 'status') == 'running' and field(id, 'worker') == worker
end

-- Take a job out of everything that its present status puts it in.
local function leave(id)
  local owner, status, lane = unpack(call('HMGET', job(id), 'owner', 'status', 'lane'))
  call('ZREM', index(owner, status), id)
  call('ZREM', P .. 'leases', id)
  if status == 'queued' then
    call('SREM', P .. 'waiting:' .. lane, id)
    call('LREM', RQ_QUEUE .. lane, 0, id)
  end
  call('PUBLISH', CHANNEL, id)
end

local function enter(id, status)
  call('HSET', job(id), 'status', status)
  call('ZADD', index(field(id, 'owner'), status), field(id, 'created'), id)
end

local function enqueue(id, lane, push)
  enter(id, 'queued')
  call('HSET', job(id), 'lane', lane, 'queued', now)
  call('HDEL', job(id), 'worker', 'progress', 'started')
  call('SADD', P .. 'waiting:' .. lane, id)
  call('HSET', RQ_JOB .. id, 'origin', QUEUE_NAME .. lane)
  call(push, RQ_QUEUE .. lane, id)
end

local function finish(id, status, ...)
  leave(id)
  enter(id, status)
  call('HSET', job(id), 'finished', now, ...)
  call('ZADD', P .. 'finished', now, id)
  call('DEL', RQ_JOB .. id)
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
  call('UNLINK', job(id), job(id) .. ':body', job(id) .. ':strategy', roster(id), RQ_JOB .. id)
end

-- Index a record that has just been written. The arguments after `id` are its RQ job's fields.
local function adopt(id, ...)
  local owner, status, idempotency = unpack(call('HMGET', job(id), 'owner', 'status', 'idempotency'))
  call('SETNX', P .. 'format', FIRST_FORMAT)
  call('PERSIST', job(id) .. ':body')
  call('ZADD', index(owner, 'all'), field(id, 'created'), id)
  if idempotency then call('SET', P .. 'idempotency:' .. idempotency, id) end
  if field(id, 'finished') then
    enter(id, status)
    call('ZADD', P .. 'finished', field(id, 'finished'), id)
  else
    call('HSET', RQ_JOB .. id, ...)
    enqueue(id, field(id, 'lane'), 'RPUSH')
  end
end

local function write(id, record)
  for name, value in pairs(record) do call('HSET', job(id), name, value) end
end

local steps = {}

-- A body's chunks but the last go ahead of it, and expire unless `submit` accepts them.
function steps.stage(id, chunk)
  call('RPUSH', job(id) .. ':body', chunk)
  call('EXPIRE', job(id) .. ':body', 60)
end

function steps.submit(id, fields, most_waiting, chunks, last_chunk, ...)
  if call('EXISTS', job(id)) == 1 then return {'accepted', id, call('HGETALL', job(id))} end
  local record, body = cjson.decode(fields), job(id) .. ':body'
  local function refuse(...) call('UNLINK', body) return {...} end
  local first = record.idempotency and call('GET', P .. 'idempotency:' .. record.idempotency)
  if first then
    if field(first, 'fingerprint') ~= record.fingerprint then return refuse('reused') end
    return refuse('repeated', first, call('HGETALL', job(first)))
  end
  if call('ZCARD', index(record.owner, 'queued')) >= tonumber(most_waiting) then
    return refuse('crowded')
  end
  if call('RPUSH', body, last_chunk) ~= tonumber(chunks) then return refuse('torn') end
  -- Creation times are the cursors of a listing, so no two of one owner may be equal.
  local newest = call('ZRANGE', index(record.owner, 'all'), -1, -1, 'WITHSCORES')[2]
  record.created = math.max(now, (tonumber(newest) or 0) + 1)
  record.attempts = 0
  write(id, record)
  adopt(id, ...)
  count('submitted')
  return {'accepted', id, call('HGETALL', job(id))}
end

function steps.restore(id, fields, body, strategy, ...)
  if call('EXISTS', job(id)) == 1 then return 0 end
  write(id, cjson.decode(fields))
  call('DEL', job(id) .. ':body')
  for at = 1, #body, CHUNK do call('RPUSH', job(id) .. ':body', body:sub(at, at + CHUNK - 1)) end
  if strategy ~= '' then call('SET', job(id) .. ':strategy', strategy) end
  adopt(id, ...)
  return 1
end

-- The first entry for a date and shift stays. Returns 0, having kept none, if there is no room.
function steps.add_entries(id, fields, most)
  if field(id, 'status') ~= 'succeeded' then return 1 end
  local new, size = {}, call('HLEN', roster(id))
  for slot, entry in pairs(cjson.decode(fields)) do
    if call('HEXISTS', roster(id), slot) == 0 then new[slot], size = entry, size + 1 end
  end
  if most and size > tonumber(most) then return 0 end
  -- A release that knows no rosters would leave them out of backups and deletions.
  if tonumber(call('GET', P .. 'format') or 0) < ROSTER_FORMAT then
    call('SET', P .. 'format', ROSTER_FORMAT)
  end
  for slot, entry in pairs(new) do call('HSET', roster(id), slot, entry) end
  return 1
end

function steps.replace_entry(id, slot, old, new)
  if call('HGET', roster(id), slot) == old then call('HSET', roster(id), slot, new) end
end

-- A page ends early once its results are heavy. The first entry says whether more follow.
function steps.page(owner, status, before, most)
  local ids = call('ZRANGE', index(owner, status), before, '-inf', 'BYSCORE', 'REV',
                   'LIMIT', 0, most + 1)
  local page, bytes = {0}, 0
  for place, id in ipairs(ids) do
    if place > tonumber(most) or bytes > PAGE_BYTES then page[1] = 1 break end
    bytes = bytes + call('HSTRLEN', job(id), 'result')
    table.insert(page, {id, call('HGETALL', job(id))})
  end
  return page
end

function steps.stop(id, owner)
  if field(id, 'owner') ~= owner then return end
  local status = field(id, 'status')
  if status == 'queued' then finish(id, 'cancelled') end
  if status == 'running' then call('HSET', job(id), 'stop', 1) end
end

function steps.delete(id, owner)
  if field(id, 'owner') ~= owner then return 0 end
  remove(id)
  return 1
end

function steps.expire(seconds)
  local ids = call('ZRANGE', P .. 'finished', '-inf', now - seconds * SECOND, 'BYSCORE',
                   'LIMIT', 0, 100)
  for _, id in ipairs(ids) do remove(id) end
  return #ids
end

function steps.claim(id, worker)
  if field(id, 'status') == 'queued' then
    leave(id)
    enter(id, 'running')
    call('HSET', job(id), 'worker', worker, 'started', math.max(now, field(id, 'created')))
    call('HINCRBY', job(id), 'attempts', 1)
    call('ZADD', P .. 'leases', now + LEASE * SECOND, id)
    observe('wait', math.max(0, now - field(id, 'queued')) / SECOND)
  end
  if not holds(id, worker) then return false end
  return {call('LLEN', job(id) .. ':body'), field(id, 'time_limit')}
end

function steps.put_back(id)
  if field(id, 'status') ~= 'queued' then return end
  local queue = RQ_QUEUE .. field(id, 'lane')
  if not call('LPOS', queue, id) then call('LPUSH', queue, id) end
end

-- Renew a worker's lease, take its progress, and tell it whether to go on.
function steps.beat(id, worker, progress)
  if not holds(id, worker) then return 'lost' end
  fleeting('ZADD', P .. 'leases', now + LEASE * SECOND, id)
  if progress ~= '' and progress ~= field(id, 'progress') then
    fleeting('HSET', job(id), 'progress', progress)
    call('PUBLISH', CHANNEL, id)
  end
  return field(id, 'stop') and 'stop' or 'go'
end

local endings = {fail = fail, retry = retry}

function endings.succeed(id, result, progress, strategy, gap)
  call('SET', job(id) .. ':strategy', strategy)
  observe('solve', math.max(0, now - field(id, 'started')) / SECOND)
  observe('gap', tonumber(gap))
  return finish(id, 'succeeded', 'result', result, 'progress', progress)
end

function endings.cancel(id) return finish(id, 'cancelled') end

-- Give a job back through no fault of its own, so at the cost of no try.
function endings.release(id, lane)
  if field(id, 'stop') then return finish(id, 'cancelled') end
  leave(id)
  call('HINCRBY', job(id), 'attempts', -1)
  if lane then enqueue(id, lane, 'RPUSH') else enqueue(id, field(id, 'lane'), 'LPUSH') end
  return 'queued'
end

function steps.settle(id, worker, ending, ...)
  if not holds(id, worker) then return 'lost' end
  return endings[ending](id, ...)
end

-- A worker that died between taking an id off a queue and claiming it has lost that delivery.
local function redeliver(lane)
  local waiting, queue = P .. 'waiting:' .. lane, RQ_QUEUE .. lane
  if call('SCARD', waiting) <= call('LLEN', queue) then return end
  local listed = {}
  for _, id in ipairs(call('LRANGE', queue, 0, -1)) do listed[id] = true end
  for _, id in ipairs(call('SMEMBERS', waiting)) do
    if not listed[id] then call('LPUSH', queue, id) end
  end
end

-- Every worker and API process calls this once a second. Returns the jobs whose worker was lost.
function steps.tick(worker)
  if worker then fleeting('ZADD', P .. 'workers', now + LEASE * SECOND, worker) end
  local last, grace = unpack(call('HMGET', P .. 'clock', 'last', 'grace'))
  local silence = math.abs(now - (tonumber(last) or 0))
  if silence < SECOND / 2 then return {} end
  -- After a silence it was the store that was away: let live workers renew before judging them.
  if silence > GRACE * SECOND then grace = now + GRACE * SECOND end
  fleeting('HSET', P .. 'clock', 'last', now, 'grace', grace)
  fleeting('ZREMRANGEBYSCORE', P .. 'workers', '-inf', now)
  for _, lane in ipairs(LANES) do redeliver(lane) end
  if now < tonumber(grace) then return {} end
  local lost = call('ZRANGE', P .. 'leases', '-inf', now, 'BYSCORE')
  for _, id in ipairs(lost) do retry(id, 'worker_lost', 'the worker died or lost the store.') end
  return lost
end

function steps.census()
  local waiting = {}
  for place, lane in ipairs(LANES) do waiting[place] = call('SCARD', P .. 'waiting:' .. lane) end
  return {call('ZCOUNT', P .. 'workers', now, '+inf'), call('ZCARD', P .. 'leases'), waiting,
          call('HGETALL', P .. 'metrics')}
end

return steps[ARGV[1]](unpack(ARGV, 2))

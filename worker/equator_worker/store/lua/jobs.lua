-- The steps that the API and a restore take.

local function write(id, record)
  for name, value in pairs(record) do call('HSET', job(id), name, value) end
end

-- A body's chunks but the last go ahead of it, and expire unless `submit` accepts them.
function steps.stage(id, place, chunk)
  local body = job(id) .. ':body'
  if call('LLEN', body) == tonumber(place) then call('RPUSH', body, chunk) end
  call('EXPIRE', body, 60)
end

function steps.hand_over(id, place, chunk)
  if call('LLEN', handover(id)) == tonumber(place) then fleeting('RPUSH', handover(id), chunk) end
  fleeting('EXPIRE', handover(id), 600)
end

function steps.submit(id, fields, most_waiting, chunks, last_chunk)
  if call('EXISTS', job(id)) == 1 then return {'accepted', id, call('HGETALL', job(id))} end
  local record, body = cjson.decode(fields), job(id) .. ':body'
  local function refuse(...) call('UNLINK', body, handover(id)) return {...} end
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
  record.handover = record.handover and RELEASE .. ' ' .. record.handover
  write(id, record)
  adopt(id)
  count('submitted')
  return {'accepted', id, call('HGETALL', job(id))}
end

function steps.restore(id, fields, body, strategy)
  if call('EXISTS', job(id)) == 1 then return end
  write(id, cjson.decode(fields))
  call('DEL', job(id) .. ':body')
  for at = 1, #body, CHUNK do call('RPUSH', job(id) .. ':body', body:sub(at, at + CHUNK - 1)) end
  if strategy ~= '' then call('SET', job(id) .. ':strategy', strategy) end
  adopt(id)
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
  if field(id, 'owner') == owner then remove(id) end
end

function steps.expire(seconds)
  local ids = call('ZRANGE', P .. 'finished', '-inf', now - seconds * SECOND, 'BYSCORE',
                   'LIMIT', 0, 100)
  for _, id in ipairs(ids) do remove(id) end
  return #ids
end

-- Release 0.1 could be denied a command halfway through a step, and leave a record that has no
-- status, or that its indexes have lost. Returns whether this was one.
local function mend(id)
  local owner, status, lane, finished =
    unpack(call('HMGET', job(id), 'owner', 'status', 'lane', 'finished'))
  if not owner then return false end
  local whole = status and call('ZSCORE', index(owner, status), id)
    and call('ZSCORE', index(owner, 'all'), id)
  if finished then
    whole = whole and call('ZSCORE', P .. 'finished', id)
  elseif status == 'queued' then
    whole = whole and call('SISMEMBER', P .. 'waiting:' .. lane, id) == 1
  else
    whole = whole and status == 'running' and field(id, 'started')
  end
  if whole then
    -- That release showed RQ only the jobs that were waiting.
    if status == 'running' or call('EXISTS', rq.job(id)) == 0 then rq.show(id) end
    return false
  end
  if status then call('ZREM', index(owner, status), id) end
  call('ZREM', P .. 'leases', id)
  call('LREM', rq.queue(lane), 0, id)
  adopt(id)
  if not finished and call('EXISTS', job(id) .. ':body') == 0 then
    fail(id, 'error', 'The store lost the game before it was solved. Submit it again.')
  end
  return true
end

function steps.mend(...)
  local mended = {}
  for _, id in ipairs({...}) do
    if mend(id) then table.insert(mended, id) end
  end
  return mended
end

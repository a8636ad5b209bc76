-- A job's kept roster. Its entries are JSON that only the API reads.

-- The first entry for a date and shift stays. Returns 0, having kept none, if there is no room,
-- or no such job that has succeeded.
function steps.add_entries(id, fields, most)
  if field(id, 'status') ~= 'succeeded' then return 0 end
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

-- Runs on the instrument, in Lua 5.0. The host's side of the protocol is session.rs.
-- A family's own file follows this one. It fills in `family`, and adds a function to `lpt` for each setting.
lpt = { units = {} }
local family = {}
local BLOCK, INLINE = 128, 16
local OVERFLOW = 9.9e37
-- An instrument refuses settings with this error for a moment after its interlock closes.
local SETTLING, SETTLING_PAUSE, SETTLING_TRIES = 5052, 0.1, 50
local out, held, count, sum, note, fault, refusal, lists = {}, 0, 0, 0, "", nil, nil, {}
local start, origin = 0, 0

local function held_as_text()
  local words = {}
  for i = 1, held do words[i] = string.format("%.17g", out[i]) end
  return table.concat(words, " ")
end

-- A serial line may not carry every byte, so there the blocks are text.
local function send_block()
  if lpt.as_text then
    print("=" .. held_as_text())
  else
    -- The format would outlast this program, and surprise the next.
    local data, order = format.data, format.byteorder
    format.data, format.byteorder = format.REAL64, format.LITTLEENDIAN
    printnumber(unpack(out))
    format.data, format.byteorder = data, order
  end
  held = 0
end

-- Adds a number to the reply. Full blocks leave at once.
local function put(x)
  local mantissa, exponent = math.frexp(x)
  sum = sum + mantissa + exponent
  held, count = held + 1, count + 1
  out[held] = x
  if held == BLOCK then send_block() end
end

-- The first error that the instrument has queued since the last reply.
local function refused()
  if not refusal then
    local code, text = family.next_error()
    if code then refusal = { code = code, text = text } end
  end
  return refusal
end

local function forgive_settling()
  if not refused() or refusal.code ~= SETTLING then return false end
  refusal = nil
  delay(SETTLING_PAUSE)
  return true
end

local function set(object, key, value)
  local tries = refused() and 0 or SETTLING_TRIES
  object[key] = value
  while tries > 0 and forgive_settling() do
    object[key] = value
    tries = tries - 1
  end
end

-- A refused setting only queues an error, so whatever could do harm after one asks first.
local function sound()
  if fault or refused() then error("an earlier command failed", 0) end
end

local function now()
  return origin + (family.time() - start)
end

local function check_output(u)
  if not family.is_sourcing(u) then
    u.armed = nil
    error("lpt-off " .. u.name, 0)
  end
end

local function check_limit(u, taken)
  if math.abs(taken - u.limit) > 1e-3 * u.limit then error(u.name .. " did not take its limit", 0) end
end

local function attempt(work)
  local ok, why = pcall(work)
  if not ok and not fault then fault = tostring(why) end
  refused()
end

function lpt.try(work)
  -- What was queued between two messages refused nothing of ours.
  if not refusal then forgive_settling() end
  attempt(work)
end

function lpt.ask(tag, work)
  out, held, count, sum, note = {}, 0, 0, 0, ""
  lpt.try(work)
  attempt(function()
    for _, u in pairs(lpt.units) do
      if u.armed then check_output(u) end
    end
  end)
  local code = 0
  if refusal then
    code, note = refusal.code, refusal.text
    family.clear_errors()
  elseif fault then
    code, note = -286, fault
  end
  fault, refusal = nil, nil
  if held > INLINE then
    for i = held + 1, BLOCK do out[i] = 0 end
    held = BLOCK
    send_block()
  end
  local head = string.format("%d\t%d\t%.17g\t%d\t", tag, count, sum, code)
  print(head .. held_as_text() .. "\t" .. string.gsub(note, "%c", " ") .. "\tend")
end

function lpt.bind(number, unit)
  lpt.units[number] = unit
  return unit
end

function lpt.off(u)
  u.armed = nil
  family.turn_off(u)
end

function lpt.reset(u)
  lpt.off(u)
  u.plc = nil
  family.reset(u)
end

function lpt.on(u)
  sound()
  family.turn_on(u)
end

function lpt.level(u, q, value)
  if value ~= 0 then sound() end
  family.set_level(u, q, value)
end

function lpt.put_interlock(u)
  put(family.is_interlock_engaged(u) and 1 or 0)
end

function lpt.put_level(u)
  put(family.live_level(u))
end

-- Starts the clock of the readings at the host's time.
function lpt.clock(time)
  origin, start = time, family.time()
end

local function set_aperture(u, plc)
  if u.plc ~= plc then
    set(u.smu.measure, "nplc", plc)
    u.plc = plc
  end
end

-- A reading is four numbers: value, range, compliance and time.
local function put_reading(value, range, limited)
  put(value)
  put(range)
  put(limited and 1 or 0)
  put(now())
end

function lpt.read(u, q, plc, hold)
  set_aperture(u, plc)
  sound()
  local value, range, limited = family.read(u, q, hold)
  put_reading(value, range, limited)
  check_output(u)
  return value, limited
end

function lpt.pulse(units, q, level, seconds, plc)
  local taken = {}
  for _, u in ipairs(plc and units or {}) do set_aperture(u, plc) end
  sound()
  for k, u in ipairs(units) do
    taken[k] = { restore = family.suspend_delay(u) }
    if plc then seconds = math.max(0, seconds - plc / u.box.linefreq) end
  end
  attempt(function()
    for _, u in ipairs(units) do family.set_level(u, q, level) end
    delay(seconds)
    for k, u in ipairs(plc and units or {}) do
      taken[k].v, taken[k].i, taken[k].limited = family.read_both(u)
    end
  end)
  for _, u in ipairs(units) do family.set_level(u, q, 0) end
  for k, u in ipairs(units) do
    taken[k].restore()
    check_output(u)
    if taken[k].v then
      put_reading(taken[k].v, family.range(u, "v"), taken[k].limited)
      put_reading(taken[k].i, family.range(u, "i"), taken[k].limited)
    end
  end
end

function lpt.clear_lists()
  lists = { levels = { size = 0 }, delays = { size = 0 }, scans = { size = 0 }, triggers = { size = 0 } }
end

function lpt.add(name, items)
  local list = lists[name]
  for _, item in ipairs(items) do
    list.size = list.size + 1
    list[list.size] = item
  end
end

-- The mean or its special value, worked out as the host will from the same readings.
local function take(m)
  local mean, special, value, limited = 0, nil, 0, false
  for k = 1, m.count do
    if k > 1 and m.interval > 0 then delay(m.interval) end
    value, limited = lpt.read(m.u, m.q, m.plc, m.hold)
    if not special then
      if limited and m.indicator then special = m.indicator
      elseif math.abs(value) >= OVERFLOW then special = 1e22
      else mean = mean + value * (1 / m.count) end
    end
  end
  return special or mean, limited
end

local function fires(t)
  local value, limited = 0, false
  if t.u then
    value, limited = take(t)
  else
    local time = now()
    put(0) put(0) put(0) put(time)
    value = time - t.origin
  end
  if t.absolute then value = math.abs(value) end
  if t.at_least then return value >= t.at_least end
  if t.below then return value < t.below end
  return limited == t.limited
end

-- The level of point k, counted from 0.
local function level_at(s, k, previous, fired)
  if s.kind == "list" then return lists.levels[k + 1] end
  if s.kind == "linear" then
    if k + 1 == s.points then return s.b end
    return s.a + k * (s.b - s.a) / (s.points - 1)
  end
  local step = math.ldexp(s.b - s.a, -(k + 1))
  if fired then return previous - step end
  return previous + step
end

-- The source is already at its first level. The reply ends with its last level and the time.
function lpt.sweep(s)
  local level, fired, frozen = s.first, false, false
  for k = 0, s.points - 1 do
    if s.kind and k > 0 and not frozen then
      level = level_at(s, k, level, fired)
      lpt.level(s.u, s.q, level)
    end
    local wait = s.delay + (lists.delays[k + 1] or 0)
    if wait > 0 and (s.u or k > 0) then delay(wait) end
    for i = 1, lists.scans.size do take(lists.scans[i]) end
    fired = false
    for i = 1, lists.triggers.size do
      if fires(lists.triggers[i]) then fired = true end
    end
    frozen = frozen or (fired and s.kind ~= "bisect")
    if frozen and s.stop then break end
  end
  if s.kind == "bisect" then
    level = level_at(s, s.points, level, fired)
    lpt.level(s.u, s.q, level)
  end
  put(level)
  put(now())
  lpt.clear_lists()
end

function lpt.close(channels, list)
  sound()
  channels.close(list)
end

function lpt.note_closed(channels)
  note = note .. (channels.getclose("allslots") or "") .. "/"
end

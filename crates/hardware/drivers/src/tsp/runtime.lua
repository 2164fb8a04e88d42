-- Runs on the instrument, in Lua 5.0. The host's side of the protocol is session.rs.
lpt = { units = {} }
local BLOCK, INLINE = 128, 16
local OVERFLOW, INTERLOCK_ENGAGED = 9.9e37, 2048
local out, held, count, sum, note, fault, lists = {}, 0, 0, 0, "", nil, {}
local start, origin = 0, 0

-- Adds a number to the reply. Full blocks leave at once, in binary.
local function put(x)
  local mantissa, exponent = math.frexp(x)
  sum = sum + mantissa + exponent
  held, count = held + 1, count + 1
  out[held] = x
  if held == BLOCK then
    printnumber(unpack(out))
    held = 0
  end
end

-- A refused setting only queues an error, so whatever could do harm after one asks first.
local function sound()
  if fault or errorqueue.count > 0 then error("an earlier command failed", 0) end
end

local function now()
  return origin + (timer.measure.t() - start)
end

local function check_output(u)
  if u.smu.source.output ~= 1 then
    u.armed = nil
    error("lpt-off " .. u.name, 0)
  end
end

function lpt.try(work)
  local ok, why = pcall(work)
  if not ok and not fault then fault = tostring(why) end
end

function lpt.ask(tag, work)
  out, held, count, sum, note = {}, 0, 0, 0, ""
  lpt.try(work)
  lpt.try(function()
    for _, u in pairs(lpt.units) do
      if u.armed then check_output(u) end
    end
  end)
  local code = 0
  if errorqueue.count > 0 then
    code, note = errorqueue.next()
    errorqueue.clear()
  elseif fault then
    code, note = -286, fault
  end
  fault = nil
  if held > INLINE then
    for i = held + 1, BLOCK do out[i] = 0 end
    printnumber(unpack(out))
    held = 0
  end
  local line = string.format("%d\t%d\t%.17g\t%d\t", tag, count, sum, code)
  for i = 1, held do line = line .. string.format("%.17g ", out[i]) end
  print(line .. "\t" .. string.gsub(note, "%c", " ") .. "\tend")
end

function lpt.bind(number, name, box, smu)
  lpt.units[number] = { name = name, box = box, smu = smu }
  return lpt.units[number]
end

function lpt.off(u)
  u.armed = nil
  u.smu.source.levelv = 0
  u.smu.source.leveli = 0
  u.smu.source.output = 0
end

function lpt.reset(u)
  lpt.off(u)
  u.smu.reset()
  u.plc = nil
end

function lpt.on(u)
  sound()
  u.smu.source.output = 1
end

function lpt.limit(u, name, value)
  u.smu.source[name] = value
  if math.abs(u.smu.source[name] - value) > 1e-3 * value then error(u.name .. " did not take its limit", 0) end
end

function lpt.level(u, name, value)
  if value ~= 0 then sound() end
  u.smu.source[name] = value
end

function lpt.put_interlock(u)
  put(math.mod(math.floor(u.box.status.measurement.condition / INTERLOCK_ENGAGED), 2))
end

function lpt.put_level(u)
  local source = u.smu.source
  if source.output == 0 then put(0) elseif source.func == 1 then put(source.levelv) else put(source.leveli) end
end

-- Starts the clock of the readings at the host's time.
function lpt.clock(time)
  origin, start = time, timer.measure.t()
end

local function set_aperture(u, plc)
  if u.plc ~= plc then
    u.smu.measure.nplc = plc
    u.plc = plc
  end
end

-- A reading is four numbers: value, range, compliance and time.
local function put_reading(u, q, value, limited)
  local smu = u.smu
  put(value)
  -- The sourced quantity is measured on its source range.
  if (smu.source.func == 1) == (q == "v") then put(smu.source["range" .. q]) else put(smu.measure["range" .. q]) end
  put(limited and 1 or 0)
  put(now())
end

function lpt.read(u, q, plc, hold)
  sound()
  local measure, auto = u.smu.measure, "autorange" .. q
  set_aperture(u, plc)
  hold = hold and measure[auto] == 1
  if hold then measure[auto] = 0 end
  local value = measure[q]()
  local limited = u.smu.source.compliance
  put_reading(u, q, value, limited)
  if hold then measure[auto] = 1 end
  check_output(u)
  return value, limited
end

function lpt.pulse(units, name, level, seconds, plc)
  sound()
  local taken = {}
  for k, u in ipairs(units) do
    taken[k] = { wait = u.smu.measure.delay }
    if plc then
      set_aperture(u, plc)
      u.smu.measure.delay = 0
      seconds = math.max(0, seconds - plc / u.box.linefreq)
    end
  end
  lpt.try(function()
    for _, u in ipairs(units) do u.smu.source[name] = level end
    delay(seconds)
    for k, u in ipairs(plc and units or {}) do
      taken[k].i, taken[k].v = u.smu.measure.iv()
      taken[k].limited = u.smu.source.compliance
    end
  end)
  for _, u in ipairs(units) do u.smu.source[name] = 0 end
  for k, u in ipairs(units) do
    u.smu.measure.delay = taken[k].wait
    check_output(u)
    if taken[k].v then
      put_reading(u, "v", taken[k].v, taken[k].limited)
      put_reading(u, "i", taken[k].i, taken[k].limited)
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
      lpt.level(s.u, s.level, level)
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
    lpt.level(s.u, s.level, level)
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

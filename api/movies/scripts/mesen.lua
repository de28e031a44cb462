-- Writes the NES's RAM after each frame to a file, so that famid can find where its own run of a movie differs:
--
--     famid movie desync MOVIE ram-dump.txt --rom ROM
--
-- For Mesen 2: in the script window's settings, allow access to I/O and OS functions and have scripts restart after a
-- power cycle. Run this script, and then play the movie. It writes until you stop it.
-- The variable FAMID_RAM_DUMP can name another file.

local path = os.getenv and os.getenv("FAMID_RAM_DUMP") or "ram-dump.txt"
local file = assert(io.open(path, "wb"))
local before, last_frame = {}, -1
file:write("famid-ram-dump 1 mesen\n")

-- One line: the frame's number, then each run of changed bytes as ADDRESS:BYTES.
local function dump(frame, read)
    if frame <= last_frame then return end
    last_frame = frame
    local parts, in_run = { string.format("%d", frame) }, false
    for address = 0, 2047 do
        local value = read(address)
        local changed = value ~= before[address]
        if changed and not in_run then parts[#parts + 1] = string.format(" %03x:", address) end
        if changed then parts[#parts + 1] = string.format("%02x", value) end
        before[address], in_run = value, changed
    end
    file:write(table.concat(parts), "\n")
    file:flush()
end

local function read(address)
    return emu.read(address, emu.memType.nesInternalRam)
end

-- Mesen counts frames from 1, and its first frame comes before the first that famid counts.
emu.addEventCallback(function()
    local frame = emu.getState()["ppu.frameCount"] - 1
    if frame > 0 then dump(frame, read) end
end, emu.eventType.endFrame)

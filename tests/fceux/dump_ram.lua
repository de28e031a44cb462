-- Runs inside FCEUX: after each of $FRAMES frames, appends the 2 KiB of RAM and the lag flag to the file $DUMP.
local out = assert(io.open(os.getenv("DUMP"), "wb"))
local frames, written = tonumber(os.getenv("FRAMES")), 0
emu.speedmode("maximum")
while emu.framecount() < frames do
    emu.frameadvance()
    -- The first advance can return before any frame has run.
    if emu.framecount() == written + 1 then
        out:write(memory.readbyterange(0, 2048), emu.lagged() and "\1" or "\0")
        written = written + 1
    end
end
out:close()
os.exit(0)

; Time to the cycle: delays, ways to fall in step with the APU and the PPU, and a stopwatch.
; The figures are those of the NESdev wiki's "Cycle reference chart" and "APU Frame Counter".

LINE_DOTS = 341
.if REGION = NTSC
    FRAME_LINES = 262
    VBLANK_LINES = 20
.elseif REGION = PAL
    FRAME_LINES = 312
    VBLANK_LINES = 70
.else
    FRAME_LINES = 312
    VBLANK_LINES = 20
.endif
FRAME_DOTS = FRAME_LINES * LINE_DOTS

; The frame counter's steps, in cycles from its restart.
.if REGION = PAL
    DOTS_IN_5_CYCLES = 16
    FIRST_HALF_FRAME = 16627
    FRAME_FLAG = 33252
    FIFTH_STEP = 41565
.else
    DOTS_IN_5_CYCLES = 15
    FIRST_HALF_FRAME = 14913
    FRAME_FLAG = 29828
    FIFTH_STEP = 37281
.endif

; After a number of dots, gives the whole cycles in them.
.define IN_CYCLES * 5 / DOTS_IN_5_CYCLES

; Takes exactly that many cycles: none, or two and more. Keeps A; below 32 cycles it keeps everything.
.macro delay cycles
    delay_left .set cycles
    .assert delay_left = 0 || delay_left >= 2, error, "No instruction is that short"
    .repeat delay_left / 300000 + 1
        .if delay_left >= 32
            delay_outer .set .min((delay_left - 26) / 1284, 250)
            delay_inner .set .min((delay_left - 26 - delay_outer * 1284) / 5, 255)
            ldx #<(delay_inner + 1)
            ldy #delay_outer + 1
            jsr spin
            delay_left .set delay_left - 24 - delay_outer * 1284 - delay_inner * 5
        .endif
    .endrepeat
    .if delay_left & 1
        jmp * + 3
        delay_left .set delay_left - 3
    .endif
    .repeat delay_left / 2
        nop
    .endrepeat
.endmacro

; OAM DMA always ends on a "put" cycle, so the next instruction starts on a "get" cycle.
.macro align_to_apu
    put OAMDMA, 2
.endmacro

; Falls in step with vblank, and ends so that the next instruction's fourth cycle, on which `lda PPUSTATUS` reads,
; comes `cycles` after the flag was set. Exact to the dot on NTSC, and less than a cycle late elsewhere.
; Rendering must be off.
.macro after_vblank cycles
    jsr align_to_vblank
    delay (cycles) - 13
.endmacro

; NTSC only: the same, for `lead` cycles before the dot that lies `dots` from the setting of a later frame's flag.
; A frame is two dots more than a whole number of cycles, so one of the next three has a cycle on that dot.
.macro before_dot dots, lead
    .repeat 3, i
        .if ((i + 1) * FRAME_DOTS + (dots)) .mod 3 = 0
            after_vblank ((i + 1) * FRAME_DOTS + (dots)) / 3 - (lead)
        .endif
    .endrepeat
.endmacro

; Leaves in the word `elapsed` how many cycles a subroutine takes, without its `rts`: up to about 900. It starts on a
; "get" cycle, and runs twice, each time 29,300 cycles or so after `setup`. Call calibrate_stopwatch first.
.macro stopwatch routine, setup
    point timed_routine, routine
    .ifblank setup
        point timed_setup, nothing
    .else
        point timed_setup, setup
    .endif
    jsr run_stopwatch
.endmacro

.zeropage
timed_routine: .res 2
timed_setup:   .res 2
elapsed:       .res 2
empty_reading: .res 2

.segment "TIMED"

spin:
    dex
    bne spin
    dey
    bne spin
nothing:
    rts

await_vblank:
    bit PPUSTATUS
:   bit PPUSTATUS
    bpl :-
    rts

; Reads the flag a little later in each frame, until it is seen. Returns 9 cycles after that read.
align_to_vblank:
    jsr await_vblank
    delay FRAME_DOTS IN_CYCLES - 32
:   delay 12
    bit PPUSTATUS
    bmi :+
    delay FRAME_DOTS IN_CYCLES + 1 - 21
    jmp :-
:   rts
.assert >* = >spin, error, "A branch across a page would spoil the timing"

.code

call_routine:
    jmp (timed_routine)
call_setup:
    jmp (timed_setup)

; The frame IRQ falls into a row of NOPs, and its return address tells the time to two cycles. A second run that is
; one cycle later gives the last bit.
.macro timed_run extra
    jsr call_setup
    align_to_apu
    put APUFRAME, 0
    delay FRAME_FLAG - 1001
    jsr call_routine
    delay 2 + extra
    jsr nop_row
    sec
    lda elapsed
    sbc irq_return
    sta elapsed
    lda elapsed + 1
    sbc irq_return + 1
    sta elapsed + 1
.endmacro

nop_row:
    cli
    .res 512, $EA
    sei
    rts

run_stopwatch:
    lda empty_reading
    sta elapsed
    lda empty_reading + 1
    sta elapsed + 1
    timed_run 0
    timed_run 1
    rts

calibrate_stopwatch:
    point empty_reading, 0
    stopwatch nothing
    sec
    lda #0
    sbc elapsed
    sta empty_reading
    lda #0
    sbc elapsed + 1
    sta empty_reading + 1
    rts

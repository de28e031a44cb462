; What every test program starts with. The program itself is the code that follows the include, up to `jmp finish`.
;
;     check "a behaviour"   names what the next expectations are about
;     expect 5              fails unless A is 5; keeps X and Y
;     expect_at cell, 5     the same for a byte of memory
;
; A failure adds a line to the text and the program goes on. The report follows blargg's protocol: once $6001 holds
; DE B0 61, $6000 is $80 while running, $81 to ask for Reset, and then 0 for a pass; the text is at $6004.
;
; A program starts with the PPU warm and idle, and every interrupt off. `-D FOR_pal` or `-D FOR_dendy` sets REGION.

.setcpu "6502X"
.include "hardware.inc"

NTSC = 0
PAL = 1
DENDY = 3
REGION = .defined(FOR_pal) * PAL + .defined(FOR_dendy) * DENDY

FLAG_C = $01
FLAG_Z = $02
FLAG_I = $04
FLAG_D = $08
FLAG_B = $10
FLAG_ONE = $20
FLAG_V = $40
FLAG_N = $80

RESULT = $6000
SIGNATURE = $6001
TEXT = $6004
TEXT_END = $6F00
RESUME = $6FF0 ; where to go after the Reset that was asked for
RUNNING = $80
WANTS_RESET = $81

.ifndef EXPANSION_DEVICE
    EXPANSION_DEVICE = 1 ; standard pads; the runner plugs in what this names
.endif
.ifndef VS_SYSTEM
    VS_SYSTEM = 0
.endif

.segment "HEADER" ; NES 2.0, with vertical mirroring and 8 KiB of each RAM
    .byte "NES", $1A, 2, 0, $01, $08 | VS_SYSTEM, 0, 0, $07, $07, REGION, 0, 0, EXPANSION_DEVICE

.import __PIXELS_LOAD__, __PIXELS_SIZE__
.segment "VECTORS"
    .word __PIXELS_LOAD__, __PIXELS_SIZE__ ; at $FFF6, for the runner: see expect_pixel
    .word on_nmi, on_reset, on_irq

.segment "PIXELS"

.zeropage
check_name:  .res 2
text_end:    .res 2
failed:      .res 1
got:         .res 1
wanted:      .res 1
detail:      .res 1 ; shown with a failure, to tell the passes of a loop apart
start_a:     .res 1 ; the registers as power-on or Reset left them
start_x:     .res 1
start_y:     .res 1
start_p:     .res 1
start_s:     .res 1
nmis:        .res 1 ; for each kind of interrupt: how many came, and what the last one pushed
nmi_flags:   .res 1
nmi_return:  .res 2
irqs:        .res 1
irq_flags:   .res 1
irq_return:  .res 2
tally:       .res 1 ; these are the program's own
pointer:     .res 2

.macro point cell, address
    put cell, <(address)
    put cell + 1, >(address)
.endmacro

.macro check text
    .local name
    .pushseg
    .rodata
name: .asciiz text
    .popseg
    point check_name, name
.endmacro

.macro expect value
    sta got
    lda #<(value)
    jsr compare
.endmacro

.macro expect_at address, value
    lda address
    expect value
.endmacro

.macro expect_bits address, mask, value
    lda address
    and #mask
    expect value
.endmacro

.macro expect_word address, value
    expect_at address, <(value)
    expect_at address + 1, >(value)
.endmacro

; Counts in `tally` whether A is not zero.
.macro tally_if_set
    cmp #1
    lda tally
    adc #0
    sta tally
.endmacro

; Goes on after the next Reset.
.macro press_reset
    .local resume
    point RESUME, resume
    put RESULT, WANTS_RESET
    jmp *
resume:
.endmacro

.include "clock.inc"

.code

.macro note_interrupt count
    pha
    txa
    pha
    tsx
    inc count
    .repeat 3, i
        lda $0103 + i, x
        sta count + 1 + i
    .endrepeat
    pla
    tax
.endmacro

on_nmi:
    note_interrupt nmis
    pla
    rti

; Silences the frame counter, which is the source of every IRQ that a program takes.
on_irq:
    note_interrupt irqs
    put APUFRAME, FRAME_NO_IRQ
    pla
    rti

.proc print_character
    ldy text_end + 1
    cpy #>TEXT_END
    bcs :+
    ldy #0
    sta (text_end), y
    tya
    iny
    sta (text_end), y
    inc text_end
    bne :+
    inc text_end + 1
:   rts
.endproc

.proc print_byte
    pha
    .repeat 4
        lsr
    .endrepeat
    jsr digit
    pla
    and #15
digit:
    tay
    lda digits, y
    jmp print_character
digits: .byte "0123456789ABCDEF"
.endproc

.macro print text
    .repeat .strlen(text), i
        lda #.strat(text, i)
        jsr print_character
    .endrepeat
.endmacro

; Fails unless `got` equals A.
.proc compare
    cmp got
    bne :+
    rts
:   sta wanted
    txa
    pha
    tya
    pha
    put failed, 1
    ldx #0
:   txa
    tay
    lda (check_name), y
    beq :+
    jsr print_character
    inx
    bne :-
:   print " ["
    lda detail
    jsr print_byte
    print "]: $"
    lda got
    jsr print_byte
    print ", not $"
    lda wanted
    jsr print_byte
    lda #10
    jsr print_character
    pla
    tay
    pla
    tax
    rts
.endproc

finish:
    sei
    lda failed
    sta RESULT
    jmp *

on_reset:
    sta start_a
    stx start_x
    sty start_y
    php
    pla
    sta start_p
    tsx
    stx start_s
    ldx #$FF
    txs
    sei
    cld
    lda RESULT
    cmp #WANTS_RESET
    bne :+
    put RESULT, RUNNING
    jmp (RESUME)

:   put RESULT, RUNNING
    put TEXT, 0
    sta failed
    sta detail
    sta nmis
    sta irqs
    point text_end, TEXT
    put SIGNATURE, $DE
    put SIGNATURE + 1, $B0
    put SIGNATURE + 2, $61
    put APUFRAME, FRAME_NO_IRQ
    jsr await_vblank
    jsr await_vblank

; A loop like that of many cartridge games: it stirs a random number while it waits, so that one cycle of difference
; shows in RAM. NMI does an OAM DMA and reads the controller. Assemble with -D MODE=n to add one technique, and with
; -D VARIANT=n to move its moment and the loop's phase.

PLAIN = 0
MMC3_IRQ = 1
SPRITE_HIT = 2
DMC_SAMPLE = 3
MMC1_WRITES = 4
FRAME_IRQ = 5
DMC_IRQ = 6
OVERFLOW = 7
MMC3_TALL_IRQ = 8
UNWRITTEN_4017 = 9
UNWRITTEN_RAM = 10
UNWRITTEN_VRAM = 11
LENGTH_COUNTER = 12 ; polled in five-step mode
DMC_AND_HIT = 13
LATE_NMI = 14       ; switched on during vblank
FME7_IRQ = 15
VRC4_IRQ = 16
NAMCO163_IRQ = 17
SS88006_IRQ = 18
FCG_IRQ = 19
MMC5_IRQ = 20

USES_MMC3_IRQ = MODE = MMC3_IRQ || MODE = MMC3_TALL_IRQ
USES_DMC = MODE = DMC_SAMPLE || MODE = DMC_IRQ || MODE = DMC_AND_HIT
MAPPER = (USES_MMC3_IRQ || MODE = UNWRITTEN_RAM) * 4 + (MODE = MMC1_WRITES) + (MODE = FME7_IRQ) * 69 + (MODE = VRC4_IRQ) * 23 + (MODE = NAMCO163_IRQ) * 19 + (MODE = SS88006_IRQ) * 18 + (MODE = FCG_IRQ) * 16 + (MODE = MMC5_IRQ) * 5
IRQ_LINE = 99 + 7 * VARIANT
IRQ_CYCLES = 11000 + 777 * VARIANT

rng = $10
frame = $14
pad = $15
irqs = $16
seen = $17
polls = $18

.macro put address, value
    lda #value
    sta address
.endmacro

.macro await_vblank
:   lda $2002
    bpl :-
.endmacro

.segment "HEADER"
    .byte "NES", $1A, 2, 1, <(MAPPER << 4) | 1, MAPPER & $F0

.segment "CODE"
reset:
    sei
    cld
    ldx #$FF
    txs
    inx
    stx $2000
    stx $2001
    stx $4010
.if MODE = FRAME_IRQ
    stx $4017
.elseif MODE = LENGTH_COUNTER
    put $4017, $C0
.elseif MODE <> UNWRITTEN_4017
    put $4017, $40
.endif
    await_vblank
    await_vblank
    txa
:   sta 0, x
    sta $0300, x
    inx
    bne :-
    lda #$F8
:   sta $0200, x
    inx
    bne :-

.if MODE = UNWRITTEN_RAM
    put $A001, $80
:   lda $6000, x
    sta $0300, x
    inx
    bne :-
.elseif MODE = UNWRITTEN_VRAM
    put $2006, $20
    stx $2006
    lda $2007
:   lda $2007
    sta $0300, x
    inx
    bne :-
.endif

    put $2006, $20
    stx $2006
    ldy #8
    txa
:   sta $2007
    inx
    bne :-
    dey
    bne :-

next_sprite:
    put {$0200, x}, 100 + VARIANT
    put {$0201, x}, 0
    sta $0202, x
    put {$0203, x}, 80 + 13 * VARIANT
    .repeat 4
        inx
    .endrepeat
.if MODE = OVERFLOW
    cpx #40
    bne next_sprite
.endif

.if USES_DMC
    put $4010, ($40 << (MODE = DMC_IRQ)) + 15 - VARIANT
    put $4012, 0
    put $4013, 4
    put $4015, $10
.endif

    await_vblank
    put $2000, $88 + (MODE = MMC3_TALL_IRQ) * $20
    cli
idle:
    inc rng
    bne :+
    inc rng + 1
:   lda rng + 2
    adc frame
    sta rng + 2
.if VARIANT
    ldy rng
    lda $03C0, y ; which sometimes crosses a page
    .repeat VARIANT
        nop
    .endrepeat
.endif
.if MODE = LENGTH_COUNTER
    lda $4015
    lsr
    bcs idle
    inc polls
    ldy #3
    put $4015, 1
    put {$4000, y}, $18
.elseif MODE = LATE_NMI
    put $2000, $08
    put $2000, $88
.endif
    jmp idle

nmi:
    pha
    txa
    pha
    lda $2002
    put $2003, 0
    sta $2005
    sta $2005
    put $4014, 2
    put $2001, $1E
    inc frame
    ldx #1
    stx $4016
    dex
    stx $4016
    ldx #8
:   lda $4016
    lsr
    rol pad
    dex
    bne :-

.if USES_MMC3_IRQ
    put $C000, IRQ_LINE
    sta $C001
    sta $E001
.elseif MODE = MMC1_WRITES
    lda #$0E
    .repeat 5
        sta $8000
        lsr
    .endrepeat
.elseif MODE = FME7_IRQ
    put $8000, $0E
    put $A000, <IRQ_CYCLES
    put $8000, $0F
    put $A000, >IRQ_CYCLES
    put $8000, $0D
    put $A000, $81
.elseif MODE = VRC4_IRQ
    put $F000, -IRQ_LINE & 15
    put $F001, <-IRQ_LINE >> 4
    put $F002, 2
.elseif MODE = NAMCO163_IRQ
    put $5000, <-IRQ_CYCLES
    put $5800, >-IRQ_CYCLES
.elseif MODE = SS88006_IRQ
    .repeat 4, i
        put $E000 + i, IRQ_CYCLES >> 4 * i & 15
    .endrepeat
    sta $F000
    put $F001, 1
.elseif MODE = FCG_IRQ
    put $800B, <IRQ_CYCLES
    put $800C, >IRQ_CYCLES
    put $800A, 1
.elseif MODE = MMC5_IRQ
    put $5203, IRQ_LINE
    put $5204, $80
.elseif MODE = SPRITE_HIT || MODE = DMC_AND_HIT || MODE = OVERFLOW
    FLAG = $40 >> (MODE = OVERFLOW)
:   lda $2002
    and #FLAG
    bne :-
:   inc polls
    lda $2002
    and #FLAG
    beq :-
.endif
    pla
    tax
    pla
    rti

irq:
    pha
    inc irqs
    lda rng
    sta seen
.if USES_MMC3_IRQ
    sta $E000
.elseif MODE = DMC_IRQ
    put $4015, $10
.elseif MODE = FME7_IRQ
    put $A000, 0
.elseif MODE = VRC4_IRQ
    sta $F003
.elseif MODE = NAMCO163_IRQ
    put $5800, 0
.elseif MODE = SS88006_IRQ
    put $F001, 0
.elseif MODE = FCG_IRQ
    put $800A, 0
.elseif MODE = MMC5_IRQ
    lda $5204
.else
    lda $4015
.endif
    pla
    rti

.segment "VECTORS"
    .word nmi, reset, irq

.segment "CHR"
    .res 8192, $FF

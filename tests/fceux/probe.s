; Programs that write down, in RAM, how the machine under them starts and keeps time. Assemble with -D PROBE=n.
;
; Each ends in a loop that counts. An interrupt logs the count and the address that it interrupted, which fixes its
; moment to the instruction; over many frames that comes down to the cycle.

NMI_TIME = 0        ; with rendering off
NMI_DRAWN = 1       ; with rendering on
OAM_DMA = 2
FLAG_POLL = 3       ; reading $2002 at every phase of vblank's start
FLAG_RACE = 4       ; the same, with NMI on
FLAG_END = 5        ; when sprite 0 hits, and when that flag is cleared
DMC = 6             ; the cycles that samples steal, and what they do to pad reads
PADS = 7            ; 24 bits from each port

count = $00
entries = $02
frames = $03
log = $0200

.segment "HEADER"
    .byte "NES", $1A, 2, 0, $02, 0

.segment "CODE"
reset:
    tsx
    stx $14
    lda #0
    sta count
    sta count + 1
    sta entries
    sta frames

.if PROBE = NMI_DRAWN || PROBE = FLAG_END
    jsr draw
.endif

.if PROBE = DMC
    lda #$4F
    sta $4010
    lda #$FF
    sta $4013
    lda #$10
    sta $4015
.endif

.if PROBE <> FLAG_POLL && PROBE <> FLAG_END
    lda #$80
    sta $2000
.endif

.if PROBE = FLAG_POLL || PROBE = FLAG_RACE
poll:
    inc count
    nop
    bit $2002
    bpl poll
    jsr note
    jmp poll
.elseif PROBE = FLAG_END
poll:
    inc count
    nop
    bit $2002
    bvc poll
    jsr note
:   inc count
    nop
    bit $2002
    bvs :-
    jsr note
    jmp poll
.else
idle:
    .repeat 11
        nop
    .endrepeat
    inc count
    .if PROBE = DMC
        jsr read_pad
        cmp #0
        beq :+
        inc count + 1
:
    .endif
    jmp idle
.endif

note:
    ldy entries
    lda count
    sta log + $100, y
    inc entries
    rts

; Sprite 0 over a background of solid tiles.
draw:
    lda #0
    sta $2006
    sta $2006
    sta $2003
    ldx #16
    lda #$FF
:   sta $2007
    dex
    bne :-
    ldy #$20
    sty $2006
    stx $2006
    ldy #8
:   stx $2007
    inc count
    bne :-
    dey
    bne :-
    .repeat 4, i
        lda #.lobyte($64000064 >> 8 * i)
        sta $2004
    .endrepeat
    ldx #252
    lda #$F0
:   sta $2004
    dex
    bne :-
    stx $2006
    stx $2006
    lda #$1E
    sta $2001
    rts

read_pad:
    ldx #1
    stx $4016
    dex
    stx $4016
    ldx #8
    lda #0
:   ora $4016
    and #1
    dex
    bne :-
    rts

nmi:
    pha
    txa
    pha
    tya
    pha
    tsx
    ldy frames
    lda $0105, x
    sta log + $200, y
    lda count
    sta log + $300, y
    inc frames
.if PROBE = OAM_DMA
    lda #7
    sta $4014
.elseif PROBE = PADS
    ldx #1
    stx $4016
    dex
    stx $4016
:   lda $4016
    sta $40, x
    lda $4017
    sta $60, x
    inx
    cpx #24
    bne :-
.endif
    pla
    tay
    pla
    tax
    pla
    rti

.segment "VECTORS"
    .word nmi, reset, nmi

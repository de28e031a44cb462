; A game on a two-sided disk, for the tests and the benchmark. It runs from RAM, moves 64 sprites and tests them against
; a player, scrolls under a status bar that the timer IRQ splits off, and waits for the next frame on a flag.
;
; Controller 2 uses the disk. Afterwards `result` has the BIOS's error number, and `jobs` is one higher.
;   A       adds one to the save's first byte, and writes the save to side A
;   B       loads LEVEL from side B
;   Select  reads side B's hidden file with a loader of its own, which polls in place of taking IRQs
.include "hardware.inc"
.include "fds.inc"

frames  = $20
ticked  = $21
splits  = $22 ; timer IRQs so far
pad     = $23
pad2    = $24
player  = $25
hits    = $26
result  = $30
jobs    = $31
save    = $0300 ; 16 bytes
level   = $0310 ; 4 bytes
secret  = $0320 ; the hidden file's block code, and its 4 bytes
sprites = $0200
speeds  = $7000

.macro label side, files
    .byte 1, "*NINTENDO-HVC*", $01, "TST ", 2, side, 0, 0, 0, 15, $FF, $FF, $FF, $FF, $FF
    .byte $61, $02, $21, $49, $61, 0, 0, 2, 0, 0, 0, 0, 0 ; made on 21 February 1986
    .byte $02, $12, $31, 0, $80, 0, 0, 7, $12, side, 0, 0 ; last of 12 rewrites on 31 December 1990
    .byte 2, files
.endmacro

.macro file number, id, name, address, size, kind
    .byte 3, number, id, name
    .word address, size
    .byte kind, 4
.endmacro

.segment "HEADER"
    .byte "FDS", $1A, 2

.import __CODE_SIZE__
.segment "FRONT"
    label 0, 4
    file 0, 0, "PROGRAM ", $6000, __CODE_SIZE__, 0

.segment "REST"
    file 1, 1, "VECTORS ", $DFF6, 10, 0
    .word nmi, nmi, nmi, reset, irq
    file 2, 2, "TILES   ", $0000, 256, 1
    .repeat 256, i
        .byte <(i * 37) ^ (i >> 2)
    .endrepeat
    file 3, 3, "SAVE    ", save, 16, 0
    .byte 0, "no save as yet."

.segment "BACK"
    label 1, 1
    file 0, 32, "LEVEL   ", level, 4, 0
    .byte "LVL2"
    file 1, 33, "SECRET  ", secret, 4, 0
    .byte "PSST"

.segment "CODE"
reset:
    lda #$C0
    sta IRQ_CHOICE
    ldx #0
    stx frames
    stx splits
    stx result
    stx jobs
    stx pad2
    bit PPUSTATUS
    lda #$20
    sta PPUADDR
    stx PPUADDR
    ldy #12
:   txa
    and #15
    sta PPUDATA
    inx
    bne :-
    dey
    bne :-
    lda #$3F
    sta PPUADDR
    stx PPUADDR
:   stx PPUDATA
    inx
    cpx #32
    bne :-
    ldx #0
:   txa
    sta sprites,x
    eor #$5A
    lsr
    lsr
    and #3
    sta speeds,x
    inx
    bne :-

    ; A held sawtooth with vibrato, so that the benchmark pays for the sound channel.
    lda #$83
    sta IO_ENABLE
    sta $4087
    sta $4089
    ldx #63
:   txa
    sta $4040,x
    and #16
    beq :+
    lda #6
:   ora #1
    sta $4088
    dex
    bpl :--
    ldx #7
:   lda note,x
    sta $4080,x
    dex
    bpl :-
    lda #0
    sta $4089

resume:
    lda #CTRL_NMI
    sta PPUCTRL
main:
    lda #0
    sta ticked
:   lda ticked
    beq :-
    jsr move
    ldy pad2
    ldx #0
    jsr read_pad
    inx
    jsr read_pad
    tya
    bne main ; a button counts once
    lda pad2
    beq main

    ldx #0
    stx PPUCTRL
    stx PPUMASK
    stx TIMER_CONTROL
    jsr use_disk
    sta result
    inc jobs
    jmp resume

note: .byte $A0, 0, $00, $04, $84, 0, 20, 0 ; $4080-$4087

read_pad:
    lda #1
    sta PAD1
    sta pad,x
    lsr
    sta PAD1
:   lda PAD1,x
    lsr
    rol pad,x
    bcc :-
    rts

move:
    lda pad
    and #3
    clc
    adc player
    sta player
    ldx #0
@sprite:
    lda sprites,x
    sec
    adc speeds,x
    sta sprites,x
    txa
    lsr
    lsr
    adc frames
    and #15
    sta sprites+1,x
    lda sprites+3,x
    sec
    sbc speeds+3,x
    sta sprites+3,x
    sec
    sbc player
    cmp #16
    bcs :+
    lda sprites,x
    and #$F0
    cmp #$80
    bne :+
    inc hits
:   inx
    inx
    inx
    inx
    bne @sprite
    rts

use_disk:
    bit pad2
    bvs @load
    bpl own_loader
    inc save
    lda #3
    jsr WRITE_FILE
    .word side_a, save_header
    rts
@load:
    jsr LOAD_FILES
    .word side_b, level_list
    rts

; Passes over five blocks, whose sizes it knows, and keeps the sixth.
own_loader:
    lda #SCANNING
    sta DISK_CONTROL
:   lda DRIVE_STATUS
    and #$02
    bne :-
    lda #0
    sta result
@block:
    ldy #5
    jsr DELAY_MS
    lda #SCANNING | IN_BLOCK
    sta DISK_CONTROL
    ldx result
@byte:
    lda DISK_STATUS
    and #$02
    beq @byte
    lda DISK_READ
    sta secret,y
    iny
    tya
    cmp block_sizes,x
    bne @byte
    lda #SCANNING | IN_BLOCK | CRC_NEXT
    sta DISK_CONTROL
    lda DISK_STATUS
    and #$10
    bne @done
    lda #SCANNING
    sta DISK_CONTROL
    inc result
    cpx #5
    bne @block
    lda #0
@done:
    ldx #STOPPED
    stx DISK_CONTROL
    rts

block_sizes: .byte 56 + 2, 2 + 2, 16 + 2, 5 + 2, 16 + 2, 5 + 2 ; with their CRCs
side_a:      .byte $01, "TST ", 2, 0, 0, 0, 0
side_b:      .byte $01, "TST ", 2, 1, 0, 0, 0
level_list:  .byte 32, $FF
save_header:
    .byte 3, "SAVE    "
    .word save, 16
    .byte 0
    .word save
    .byte 0

SPLIT = 6000 ; cycles after the NMI: about line 32

nmi:
    pha
    lda #<SPLIT
    sta TIMER_LOW
    lda #>SPLIT
    sta TIMER_HIGH
    lda #2
    sta TIMER_CONTROL
    lda #>sprites
    sta OAMDMA
    lda #0
    sta PPUSCROLL
    sta PPUSCROLL
    lda #MASK_ALL
    sta PPUMASK
    inc frames
    inc ticked
    pla
    rti

irq:
    pha
    bit DISK_STATUS
    lda frames
    sta PPUSCROLL
    sta PPUSCROLL
    inc splits
    pla
    rti

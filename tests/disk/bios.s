; A small BIOS for the tests, written from the NESdev wiki's description of the real one. It boots a disk, passes on
; interrupts, and has three of the real one's routines at their addresses: Delayms, LoadFiles and WriteFile. It uses the
; drive as the real one is said to, with an IRQ for each byte, the same pauses and every CRC checked. It shows nothing,
; and has no licence screen.
.include "hardware.inc"
.include "fds.inc"

disk_id  = $00 ; the two pointers that follow a call
argument = $02
stack    = $04 ; to return to after an error
position = $05 ; of the file to write
files    = $06 ; still to pass
wanted   = $07 ; 0, or the file in hand is to be loaded
boot_id  = $08
loaded   = $09
address  = $0A
length   = $0C
byte     = $0E ; goes out, and is replaced by the one that came in
waiting  = $0F

.macro fail_unless branch, number
    .local fine
    branch fine
    lda #number
    jmp finish
fine:
.endmacro

.segment "DELAY"
; Y milliseconds.
delay:
    ldx #0
:   nop
    dex
    bne :-
    dey
    bne delay
    rts

.segment "LOAD"
    jsr begin
    jmp load_files

.segment "WRITE"
    sta position
    jsr begin
    jmp write_file

.segment "CODE"
; Takes the pointers from after the game's call, and keeps its choice of IRQ on the stack.
begin:
    tsx
    lda $0103,x
    sta address
    clc
    adc #4
    sta $0103,x
    lda $0104,x
    sta address+1
    adc #0
    sta $0104,x
    ldy #4
:   lda (address),y
    dey
    sta disk_id,y
    bne :-
    sty loaded
    pla
    tay
    pla
    tax
    php
    sei
    lda IRQ_CHOICE
    pha
    lda #$40
    sta IRQ_CHOICE
    txa
    tsx
    stx stack
    pha
    tya
    pha
    rts

; Returns to the game from any depth, with the error's number in A.
finish:
    ldx stack
    txs
    tax
    lda #STOPPED
    jsr drive
    pla
    sta IRQ_CHOICE
    plp
    ldy loaded
    txa
    rts

; Sets DISK_CONTROL, but for the mirroring.
drive:
    eor LAST_CONTROL
    and #<~$08
    eor LAST_CONTROL
    sta LAST_CONTROL
    sta DISK_CONTROL
    rts

; Sends A and receives A.
transfer:
    sta byte
    lda #1
    sta waiting
    cli
:   lda waiting
    bne :-
    sei
    lda byte
    rts

; A is the block's code.
open_block:
    pha
    ldy #5
    jsr delay
    lda #SCANNING | IN_BLOCK | BYTE_IRQ
    jsr drive
    jsr transfer
    pla
    cmp byte
    beq :+
    clc
    adc #$21
    jmp finish
:   rts

close_block:
    jsr transfer
    lda #SCANNING | IN_BLOCK | BYTE_IRQ | CRC_NEXT
    jsr drive
    jsr transfer
    lda DISK_STATUS
    and #$10
    fail_unless beq, $27
    lda #SCANNING
    jmp drive

; A is the block's code.
start_writing:
    pha
    lda #SCANNING & ~READING
    jsr drive
    ldy #10
    jsr delay
    sty DISK_WRITE
    lda #SCANNING & ~READING | IN_BLOCK | BYTE_IRQ
    jsr drive
    lda #$80
    jsr transfer
    pla
    jmp transfer

stop_writing:
    jsr transfer
    lda #SCANNING & ~READING | IN_BLOCK | BYTE_IRQ | CRC_NEXT
    jsr drive
    ldx #178
:   dex
    bne :-
    lda DRIVE_STATUS
    and #$02
    fail_unless beq, $30
    lda #SCANNING
    jmp drive

; Goes to the start of the side, and reads its label.
rewind:
    lda #STOPPED
    jsr drive
    lda #SCANNING
    jsr drive
    lda #$FF
    sta EXTERNAL_OUT
    bit EXTERNAL_IN
    fail_unless bmi, $02
:   lda DRIVE_STATUS
    lsr
    fail_unless bcc, $01
    lsr
    bcs :-
    ldy #200
    jsr delay
    ldy #67
    jsr delay
    lda #1
    jsr open_block
    ldy #0
:   jsr transfer
    cmp signature,y
    fail_unless beq, $21
    iny
    cpy #14
    bne :-
    ldy #0
@id:
    jsr transfer
    lda (disk_id),y
    cmp #$FF
    beq :+
    cmp byte
    beq :+
    lda id_errors,y
    jmp finish
:   iny
    cpy #10
    bne @id
    jsr transfer
    sta boot_id
    ldy #30
:   jsr transfer
    dey
    bne :-
    jmp close_block

signature: .byte "*NINTENDO-HVC*"
id_errors: .byte $04, $05, $05, $05, $05, $06, $07, $08, $09, $10

read_count:
    lda #2
    jsr open_block
    jsr transfer
    sta files
    jmp close_block

; Sets the zero flag when the last byte has been counted.
count_byte:
    lda length
    bne :+
    dec length+1
:   dec length
    lda length
    ora length+1
    rts

; Sets `wanted` for the file whose id is in A. Without a list, `argument` is 0.
choose:
    ldy #0
    sty wanted
    ldx argument+1
    beq @done
    sta byte
    lda (argument),y
    cmp #$FF
    bne @listed
    lda boot_id
    cmp byte
    bcs @take
    rts
@listed:
    cmp byte
    beq @take
    iny
    lda (argument),y
    cmp #$FF
    bne @listed
    rts
@take:
    inc wanted
    inc loaded
@done:
    rts

pass_file:
    lda #3
    jsr open_block
    jsr transfer
    jsr transfer
    pha ; the id
    ldy #8
:   jsr transfer
    dey
    bne :-
:   jsr transfer
    sta address,y ; and `length`
    iny
    cpy #4
    bne :-
    jsr transfer
    pha ; the kind
    jsr close_block
    tsx
    lda $0102,x
    jsr choose
    bit PPUSTATUS
    pla
    beq :+
    lda wanted
    beq :+
    lda #$80 ; it goes to the PPU
    sta wanted
    lda address+1
    sta PPUADDR
    lda address
    sta PPUADDR
:   pla
    lda #4
    jsr open_block
    ldy #0
    lda length
    ora length+1
    beq @end
@byte:
    jsr transfer
    ldx wanted
    beq @next
    bmi @to_ppu
    sta (address),y
    iny
    bne @next
    inc address+1
    bne @next
@to_ppu:
    sta PPUDATA
@next:
    jsr count_byte
    bne @byte
@end:
    jmp close_block

pass_files:
    lda files
    beq :+
    jsr pass_file
    dec files
    bne pass_files
:   rts

load_files:
    jsr rewind
    jsr read_count
    jsr pass_files
    lda #0
    jmp finish

; Writes the file from the CPU's memory, and then in a second pass the new count of files.
write_file:
    jsr rewind
    jsr read_count
    lda position
    sta files
    lda argument+1
    pha
    lda #0
    sta argument+1
    jsr pass_files
    pla
    sta argument+1
    ldy #11
    jsr take_pointer
    sta length+1
    stx length
    ldy #14
    jsr take_pointer
    sta address+1
    stx address

    lda #3
    jsr start_writing
    lda position
    jsr transfer
:   lda (argument),y
    jsr transfer
    iny
    cpy #14
    bne :-
    jsr stop_writing
    lda #4
    jsr start_writing
@byte:
    lda (address),y
    jsr transfer
    iny
    bne :+
    inc address+1
:   jsr count_byte
    bne @byte
    jsr stop_writing

    jsr rewind
    lda #2
    jsr start_writing
    ldx position
    inx
    txa
    jsr transfer
    jsr stop_writing
    lda #0
    jmp finish

take_pointer:
    lda (argument),y
    tax
    iny
    lda (argument),y
    rts

irq:
    bit IRQ_CHOICE
    bmi @not_the_disk
    pha
    lda byte
    sta DISK_WRITE
    lda DISK_READ
    sta byte
    dec waiting
    pla
    rti
@not_the_disk:
    bvc :+
    jmp ($DFFE)
:   bit DISK_STATUS
    rti

nmi:
    bit NMI_CHOICE
    bpl @low
    bvc :+
    jmp ($DFFA)
:   jmp ($DFF8)
@low:
    bvc :+
    jmp ($DFF6)
:   rti

reset:
    sei
    cld
    ldx #$FF
    txs
    inx
    stx PPUCTRL
    stx PPUMASK
    stx DMC_RATE
    stx TIMER_CONTROL
    stx IO_ENABLE
    lda #$83
    sta IO_ENABLE
    lda #STOPPED
    sta LAST_CONTROL
    sta DISK_CONTROL
    lda #$C0
    sta APUFRAME
    sta NMI_CHOICE
    lda #$80
    sta IRQ_CHOICE
    lda BOOTED
    cmp #$35
    bne @boot
    lda BOOT_KIND
    cmp #$AC
    beq @start
    cmp #$53
    beq @start
@boot:
    jsr LOAD_FILES
    .word first_side, boot_files
    bne @boot
    lda #$35
    sta BOOTED
    lda #$AC
    sta BOOT_KIND
@start:
    cli
    jmp ($DFFC)

first_side: .byte $FF, $FF, $FF, $FF, $FF, $FF, 0, 0, $FF, $FF
boot_files: .byte $FF

.segment "VECTORS"
.word nmi, reset, irq

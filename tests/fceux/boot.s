; At every start, this notes from $0300 on what the cartridge and video memory show. Then it changes the cartridge's
; RAM, a nametable and the mapper's registers, for the next start to find. The code is the last 512 bytes of every
; 8 KiB bank. Assemble with -D MAPPER=n.

.macro put address, value
    lda #value
    sta address
.endmacro

; Through a byte of ROM that holds the value, so that a bus conflict cannot change it.
.macro latch value
    put byte_of_rom + value, value
.endmacro

.macro note address
    lda address
    sta $0300, x
    inx
.endmacro

.macro aim page
    put $2006, page
    put $2006, 0
.endmacro

.code
reset:
    sei
    cld
    ldx #$FF
    txs
    inx
    note $8000
    note $A000
    note $C000
    note $E000
    note $6000
    note $7123
    note $4F00
    put $6000, $5A
    note $6000
    note $8000
    .repeat 2
:       lda $2002
        bpl :-
    .endrepeat

    jsr note_video_memory
    aim $20
    put $2007, $77
    aim $00
    put $2007, $66
    jsr note_video_memory

.if MAPPER = 1
    lda #2
    .repeat 5
        sta $E000
        lsr
    .endrepeat
.elseif MAPPER = 4 || MAPPER = 118 || MAPPER = 119 || MAPPER = 206
    put $8000, 6
    put $8001, 4
    put $8000, 2
    put $8001, 9
.elseif MAPPER = 5
    put $5114, $84
.elseif MAPPER = 9 || MAPPER = 10
    put $A000, 2
    sta $C000
.elseif MAPPER = 16 || MAPPER = 159
    put $8008, 2
    sta $8000
.elseif MAPPER = 19 || MAPPER = 210
    put $E000, 2
    sta $8000
.elseif MAPPER = 18 || (MAPPER >= 21 && MAPPER <= 26) || MAPPER = 32 || MAPPER = 33 || MAPPER = 48 || MAPPER = 75
    put $8000, 2
    sta $A002
.elseif MAPPER = 69
    put $8000, 9
    put $A000, 4
.elseif MAPPER = 80
    put $7EFA, 2
    sta $7EF0
.elseif MAPPER <> 0
    latch $12
.endif
:   jmp :-

note_video_memory:
    ldy #0
:   lda pages, y
    sta $2006
    put $2006, 0
    lda $2007
    note $2007
    iny
    cpy #7
    bne :-
    rts

pages:
    .byte $00, $04, $10, $20, $24, $28, $3F
byte_of_rom:
    .repeat $20, i
        .byte i
    .endrepeat

.segment "VECTORS"
    .word reset, reset, reset

; The two DMA units: what they copy and how long they halt the CPU (NESdev wiki: "DMA").
.include "kit.inc"

    check "OAM DMA copies a page from OAMADDR on, and wraps"
    ldx #0
:   txa
    and #$E3 ; the bits that every byte of OAM has
    sta $0300, x
    inx
    bne :-
    put OAMADDR, $10
    put OAMDMA, $03
:   stx detail
    lda OAMDATA
    sta OAMDATA
    sta got
    lda $0300, x
    jsr compare
    inx
    bne :-
    stx detail

    jsr calibrate_stopwatch
    check "OAM DMA takes 514 cycles after a write on a put cycle"
    stopwatch oam_dma
    expect_word elapsed, 6 + 514
    check "OAM DMA takes 513 cycles after a write on a get cycle"
    stopwatch late_oam_dma
    expect_word elapsed, 3 + 6 + 513

    check "the DMA that starts a sample takes 3 cycles"
    stopwatch start_sample, far_from_reload
    expect_word elapsed, 6 + 8 + 3
    check "it takes 4 when a write holds it up"
    stopwatch start_sample_and_write, far_from_reload
    expect_word elapsed, 6 + 3 + 8 + 4
    check "the DMA for each later byte takes 4 cycles"
    stopwatch play_through_reload, near_reload
    expect_word elapsed, 6 + 8 + 3 + 600 + 4
    check "within an OAM DMA it takes 2"
    stopwatch copy_through_reload, near_reload
    expect_word elapsed, 6 + 8 + 3 + 6 + 513 + 2
    jmp finish

late_oam_dma:
    delay 3
oam_dma:
    put OAMDMA, $03
    rts

start_sample:
    put APUSTATUS, $10
    delay 8
    rts

start_sample_and_write:
    put APUSTATUS, $10
    sta tally
    delay 8
    rts

play_through_reload:
    put APUSTATUS, $10
    .res (8 + 600) / 2, $EA
    rts

copy_through_reload:
    put APUSTATUS, $10
    delay 8
    put OAMDMA, $03
    rts

; Ends just after the DMC has begun a byte, with a long sample ready to start. A byte lasts 3,424 cycles, so the
; stopwatch's routine then starts about 1,450 cycles before the next one begins.
far_from_reload:
    put APUSTATUS, 0
    sta DMC_RATE
    put DMC_LENGTH, 1
    put APUSTATUS, $10
:   bit APUSTATUS
    bne :-
    rts

near_reload:
    jsr far_from_reload
    delay 1200
    rts

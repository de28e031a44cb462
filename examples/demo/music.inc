; The tune and the effects. Pulse 1 has the melody, pulse 2 the chords or an effect, the triangle the bass, and the
; noise a brush on the beat. The hardware's envelopes do the fading.

STEP_FRAMES = 11
STEPS = 128

; Notes are semitones from A1, which is 1. HOLD lets the last one ring.
HOLD = 0
.repeat 5, octave
    .repeat 7, letter
        .ident(.sprintf("%c%d", .strat("CDEFGAB", letter), octave + 2)) = 4 + octave * 12 + letter * 2 - (letter > 2)
    .endrepeat
.endrepeat
NOTES = B6 + 1

.zeropage
step:        .res 1
step_frames: .res 1
effect:      .res 1 ; an offset into `effects`, or 0
transpose:   .res 1

.rodata

; Each semitone shortens the wave by the twelfth root of two. A1, at 55 Hz, lasts 2,034 ticks of a pulse's timer.
.macro periods shift
    .byte 0
    wave .set 1789773 * 16 / 55
    .repeat NOTES
        .byte <(((wave + 128) / 256 - 1) >> shift)
        wave .set wave * 1000 / 1059 - wave * 413 / 1000000
    .endrepeat
.endmacro
period_low:  periods 0
period_high: periods 8

.define __ HOLD
melody:
    .byte A4, __, C5, E5, A5, __, G5, E5,   F5, __, E5, C5, A4, __, __, __
    .byte G4, __, C5, E5, G5, __, E5, C5,   D5, __, B4, G4, D5, __, __, __
    .byte A4, __, C5, E5, A5, __, B5, C6,   A5, __, F5, A5, C6, __, A5, __
    .byte B5, __, G5, D5, G5, __, B5, __,   A5, __, __, E5, A4, __, __, __
    .byte F5, F5, __, E5, D5, __, A4, __,   E5, E5, __, D5, C5, __, A4, __
    .byte C5, D5, F5, __, A5, __, G5, F5,   E5, __, G5, __, C5, __, __, __
    .byte F5, F5, __, G5, A5, __, D6, __,   C6, __, B5, A5, E5, __, C5, __
    .byte D5, __, G5, __, B5, A5, G5, B5,   A5, __, __, __, __, __, E5, __

; One chord for each bar of eight steps: its root, and the semitones up to its third.
MINOR = 3
MAJOR = 4
roots:
    .byte A3, F3, C4, G3, A3, F3, G3, A3, D4, A3, F3, C4, D4, A3, G3, A3
thirds:
    .byte MINOR, MAJOR, MAJOR, MAJOR, MINOR, MAJOR, MAJOR, MINOR
    .byte MINOR, MINOR, MAJOR, MAJOR, MINOR, MINOR, MAJOR, MINOR

; Semitones above the root for each step of a bar.
THIRD = $80
REST = $FF
arpeggio: .byte 0, 7, 12, THIRD, 7, 12, THIRD, 7
bass:     .byte 0, REST, REST, 0, 7, REST, 12, REST

; An effect has a note for every two frames, and ends with HOLD.
effects:
    .byte HOLD
EFFECT_STAR = * - effects
    .byte E5, A5, A5, HOLD
EFFECT_HOOT = * - effects
    .byte D4, F4, G4, G4, F4, D4, G4, G4, F4, E4, HOLD
EFFECT_SCARE = * - effects
    .byte C5, G5, C6, G6, HOLD
EFFECT_HURT = * - effects
    .byte B3, F3, A3, E3, G3, D3, F3, C3, HOLD
EFFECT_OVER = * - effects
    .byte E5, E5, E5, D5, D5, D5, C5, C5, C5, B4, B4, B4, A4, A4, A4, E4, E4, E4, C4, C4, C4, A3, HOLD

.code

.proc start_sound
    put APUSTATUS, $0F
    put PULSE1 + 1, $08 ; a sweep that is off but points upwards would mute the low notes
    sta PULSE2 + 1
    rts
.endproc

; Starts effect A. Keeps X and Y.
.proc start_effect
    sta effect
    put transpose, 0
    rts
.endproc

; Starts note Y on the channel whose registers begin at PULSE1 + X, with A in the first of them.
.proc play_note
    sta PULSE1, x
    lda period_low, y
    sta PULSE1 + 2, x
    lda period_high, y
    ora #$08 ; the longest length
    sta PULSE1 + 3, x
    rts
.endproc

.proc play_sound
    lda game_over
    bne play_effect
    dec step_frames
    bpl play_effect
    put step_frames, STEP_FRAMES - 1
    jsr play_step
    ; falls through
.endproc

.proc play_effect
    ldx effect
    beq @done
    lda ticks
    lsr
    bcs @done
    inc effect
    lda effects, x
    beq @end
    adc transpose
    tay
    ldx #PULSE2 - PULSE1
    lda #$82
    jmp play_note
@end:
    sta effect
@done:
    rts
.endproc

.proc play_step
    root = scratch
    third = scratch + 1
    beat = scratch + 2
    lda step
    and #7
    sta beat
    lda step
    lsr
    lsr
    lsr
    tax
    lda roots, x
    sta root
    lda thirds, x
    sta third

    ldx step
    ldy melody, x
    beq :+
    ldx #0
    lda #$47
    jsr play_note

:   lda effect
    bne @bass
    ldx beat
    lda arpeggio, x
    bpl :+
    lda third
    clc
    adc #12
:   clc
    adc root
    tay
    ldx #PULSE2 - PULSE1
    lda #$01
    jsr play_note

@bass:
    ldx beat
    lda bass, x
    bmi @brush
    clc
    adc root
    tay
    ldx #TRIANGLE - PULSE1
    lda #56 ; quarter frames
    jsr play_note

@brush:
    lda beat
    and #3
    cmp #2
    bne :+
    put NOISE, $00
    put NOISE + 2, $03
    put NOISE + 3, $08

:   ldx step
    inx
    txa
    and #STEPS - 1
    sta step
    rts
.endproc

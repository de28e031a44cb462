; The rules: the title, the owl, the score, and the end.

TITLE_FRAMES = 120
MESSAGE_FRAMES = 90
SHIELD_FRAMES = 60
OWL_SPEED = 2
OWL_LEFT = 24
OWL_RIGHT = 160
OWL_LANDED = 196
START_SPEED = 32
LEVEL_SPEED = 4
HOOT_SPEED = 5
MAX_HOOTS = 3
HOOT_STARS = 16
BAT_POINTS = 3
MAX_SCORE = 9999

.zeropage
caught: .res 1

.rodata
; A run of stars climbs a pentatonic scale.
chime: .byte 0, 3, 5, 7, 10, 12, 10, 7

.code

.proc start_title
    put timer, TITLE_FRAMES
    put message, MESSAGE_TITLE
    put owl_x, 128
    put owl_y, 104
    put speed, START_SPEED
    jmp clear_objects
.endproc

.proc start_game
    lda #0
    sta score
    sta score + 1
    sta game_over
    sta shield
    sta caught
    sta step
    put playing, 1
    sta level
    sta hoots
    put lives, START_LIVES
    put owl_x, 64
    put owl_y, 104
    put speed, START_SPEED
    put message, MESSAGE_NONE
    jmp clear_objects
.endproc

.proc play_frame
    inc ticks
    ; The pad stirs the generator, so no two games are alike unless their inputs are.
    lda random_state + 1
    eor pad
    sta random_state + 1
    jsr random

    lda playing
    bne play
    lda game_over
    bne mourn

    jsr move_bands
    lda pad
    bne start_game
    dec timer
    beq start_game
    rts
.endproc

.proc mourn
    lda pressed
    and #BUTTON_START
    bne start_game
    lda owl_y
    cmp #OWL_LANDED
    bcs :+
    inc owl_y
:   jmp move_objects
.endproc

.proc play
    lda shield
    beq :+
    dec shield
:   dec timer
    bne :+
    put message, MESSAGE_NONE
:   jsr steer
    jsr hoot
    jsr move_bands
    jsr move_objects
    lda playing
    beq :+
    jmp add_objects
:   rts
.endproc

; Moves a coordinate by `change` while the button is held, unless that takes it outside `low` to `high`.
.macro nudge button, coordinate, change, low, high
    .local stay
    lda pad
    and #button
    beq stay
    lda coordinate
    clc
    adc #<(change)
    cmp #low
    bcc stay
    cmp #high + 1
    bcs stay
    sta coordinate
stay:
.endmacro

.proc steer
    nudge BUTTON_UP, owl_y, -OWL_SPEED, PLAY_TOP, PLAY_BOTTOM
    nudge BUTTON_DOWN, owl_y, OWL_SPEED, PLAY_TOP, PLAY_BOTTOM
    nudge BUTTON_LEFT, owl_x, -OWL_SPEED, OWL_LEFT, OWL_RIGHT
    nudge BUTTON_RIGHT, owl_x, OWL_SPEED, OWL_LEFT, OWL_RIGHT
    rts
.endproc

.proc hoot
    lda hoot_x
    beq @ready
    clc
    adc #HOOT_SPEED
    bcc :+
    lda #0
:   sta hoot_x
    rts
@ready:
    lda pressed
    and #BUTTON_A | BUTTON_B
    beq @done
    lda hoots
    beq @done
    dec hoots
    lda owl_x
    clc
    adc #16
    sta hoot_x
    lda owl_y
    sta hoot_y
    lda #EFFECT_HOOT
    jmp start_effect
@done:
    rts
.endproc

.proc next_level
    lda level
    cmp #LAST_LEVEL
    bcs :+
    inc level
    lda speed
    adc #LEVEL_SPEED
    sta speed
    put message, MESSAGE_LEVEL
    put timer, MESSAGE_FRAMES
:   rts
.endproc

; These three are called for an object, and keep X.

.proc catch_star
    lda #EFFECT_STAR
    jsr start_effect
    lda caught
    and #7
    tay
    lda chime, y
    sta transpose
    inc caught
    lda caught
    and #HOOT_STARS - 1
    bne :+
    lda hoots
    cmp #MAX_HOOTS
    bcs :+
    inc hoots
:   lda #1
    bne add_points
.endproc

.proc scare_bat
    lda #EFFECT_SCARE
    jsr start_effect
    lda #BAT_POINTS
    bne add_points
.endproc

.proc hurt_owl
    put NOISE, $04
    put NOISE + 2, $0C
    put NOISE + 3, $08
    put shield, SHIELD_FRAMES
    lda #EFFECT_HURT
    dec lives
    bne :+
    put playing, 0
    sta hoot_x
    put game_over, 1
    put message, MESSAGE_OVER
    lda #EFFECT_OVER
:   jmp start_effect
.endproc

.proc add_points
    clc
    adc score
    sta score
    bcc :+
    inc score + 1
:   cmp #<MAX_SCORE
    lda score + 1
    sbc #>MAX_SCORE
    bcc :+
    put score, <MAX_SCORE
    put score + 1, >MAX_SCORE
:   lda score
    cmp best
    lda score + 1
    sbc best + 1
    bcc :+
    lda score
    sta best
    lda score + 1
    sta best + 1
:   rts
.endproc

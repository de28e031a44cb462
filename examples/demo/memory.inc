; The game's RAM.

; From $10, in this order for ever: docs/demo.md and data.json give these addresses to other programs.
.segment "PUBLIC": zeropage
score:     .res 2
lives:     .res 1
game_over: .res 1
playing:   .res 1
level:     .res 1
owl_x:     .res 1 ; positions are of centres, in pixels
owl_y:     .res 1
star_dx:   .res 1 ; from the owl to the nearest star ahead: 255 if there is none
star_dy:   .res 1 ; 128 is level with the owl
bat_dx:    .res 1
bat_dy:    .res 1
hoots:     .res 1
shield:    .res 1 ; frames until bats can hurt again
best:      .res 2

.zeropage
vblanks:     .res 1
ticks:       .res 1
timer:       .res 1 ; frames for which the title or a message remains
short_lines: .res 1 ; 1 on PAL
pad:         .res 1
pressed:     .res 1 ; the buttons that went down in this frame
pointer:     .res 2
scratch:     .res 4

oam = $0200

START_LIVES = 3
PLAY_TOP    = 40
PLAY_BOTTOM = PLAY_TOP + 127

; The console's registers and their bits.

PPUCTRL    = $2000
PPUMASK    = $2001
PPUSTATUS  = $2002
OAMADDR    = $2003
OAMDATA    = $2004
PPUSCROLL  = $2005
PPUADDR    = $2006
PPUDATA    = $2007
PULSE1     = $4000 ; each channel has four registers
PULSE2     = $4004
TRIANGLE   = $4008
NOISE      = $400C
DMC_RATE   = $4010
DMC_LEVEL  = $4011
DMC_START  = $4012
DMC_LENGTH = $4013
OAMDMA     = $4014
APUSTATUS  = $4015
PAD1       = $4016
PAD2       = $4017
APUFRAME   = $4017

CTRL_STEP_32      = $04
CTRL_TALL_SPRITES = $20
CTRL_NMI          = $80
MASK_GRAY         = $01
MASK_BACKGROUND   = $0A ; both with the left column
MASK_SPRITES      = $14
MASK_ALL          = MASK_BACKGROUND | MASK_SPRITES
STATUS_OVERFLOW   = $20
STATUS_HIT        = $40
STATUS_VBLANK     = $80
SPRITE_BEHIND     = $20
SPRITE_FLIP_X     = $40
SPRITE_FLIP_Y     = $80
FRAME_NO_IRQ      = $40
FRAME_FIVE_STEPS  = $80

BUTTON_A      = $01
BUTTON_B      = $02
BUTTON_SELECT = $04
BUTTON_START  = $08
BUTTON_UP     = $10
BUTTON_DOWN   = $20
BUTTON_LEFT   = $40
BUTTON_RIGHT  = $80

NAMETABLE = $2000
PALETTE   = $3F00

; Stores a constant, through A.
.macro put address, value
    lda #value
    sta address
.endmacro

; Points PPUDATA at a constant address, through A.
.macro seek address
    put PPUADDR, >(address)
    put PPUADDR, <(address)
.endmacro

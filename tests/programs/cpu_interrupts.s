; When the CPU takes an interrupt, and what it pushes (NESdev wiki: "CPU interrupts").
.include "kit.inc"

.macro raise_irq
    sei
    put irqs, 0
    sta APUFRAME
    delay FRAME_FLAG + 20
.endmacro

    check "the I flag holds an IRQ back"
    raise_irq
    expect_at irqs, 0

    check "an IRQ comes one instruction after CLI"
    cli
    nop
after_cli:
    nop
    expect_at irqs, 1
    expect_word irq_return, after_cli
    check "an IRQ pushes the flags with B clear"
    expect_bits irq_flags, FLAG_I | FLAG_B | FLAG_ONE, FLAG_ONE

    check "CLI and SEI let one IRQ through, with I set in what it pushes"
    raise_irq
    cli
    sei
after_sei:
    expect_word irq_return, after_sei
    expect_bits irq_flags, FLAG_I, FLAG_I

    check "an IRQ comes one instruction after PLP"
    raise_irq
    lda #0
    pha
    plp
    nop
after_plp:
    expect_word irq_return, after_plp

    check "an IRQ comes straight after RTI"
    raise_irq
    lda #>after_rti
    pha
    lda #<after_rti
    pha
    lda #0
    pha
    rti
after_rti:
    expect_word irq_return, after_rti

    check "an IRQ that ended while it was held back is forgotten"
    raise_irq
    bit APUSTATUS
    cli
    expect_at irqs, 0

    check "BRK ignores the I flag, skips a byte, and pushes B set"
    sei
    brk
    nop
after_brk:
    expect_word irq_return, after_brk
    expect_bits irq_flags, FLAG_B | FLAG_ONE, FLAG_B | FLAG_ONE

; Raises the IRQ on each of 16 cycles in turn around a routine, and counts the times that it returns to `address`.
.macro expect_window routine, address, cycles
    put tally, 0
    point pointer, routine
    .repeat 16, i
        jsr start_irq_timer
        delay 2 + i
        jsr call_pointer
        lda irq_return
        cmp #<(address)
        bne * + 4
        inc tally
    .endrepeat
    expect_at tally, cycles
.endmacro

    check "an IRQ raised in any cycle of an instruction is polled once"
    expect_window jumping, after_jump, 3
    check "a taken branch does not poll in its last cycle"
    expect_window branching, after_branch, 2
    check "a branch across a page does"
    expect_window crossing, after_crossing, 4

    check "an NMI ignores the I flag, and pushes B clear"
    sei
    jsr await_vblank
    put PPUCTRL, CTRL_NMI
    delay FRAME_DOTS IN_CYCLES + 100
    put PPUCTRL, 0
    expect_at nmis, 1
    expect_bits nmi_flags, FLAG_B | FLAG_ONE, FLAG_ONE

    check "an NMI takes over a BRK during five cycles"
    put tally, 0
    sta irqs
    .repeat 9, i
        before_dot 0, 5 + i
        put PPUCTRL, CTRL_NMI
        delay 4
        brk
        nop
        put PPUCTRL, 0
        lda nmi_flags
        and #FLAG_B
        tally_if_set
    .endrepeat
    expect_at tally, 5
    expect_at irqs, 9 - 5

    check "a taken branch puts off an NMI as it does an IRQ"
    put tally, 0
    .repeat 7, i
        before_dot 0, 6 + i
        put PPUCTRL, CTRL_NMI
        jsr branching_briefly
        put PPUCTRL, 0
        lda nmi_return
        cmp #<after_brief_branch
        bne * + 4
        inc tally
    .endrepeat
    expect_at tally, 2
    jmp finish

start_irq_timer:
    align_to_apu
    put APUFRAME, 0
    cli
    delay FRAME_FLAG - 36
    rts

call_pointer:
    sec
    jmp (pointer)

.align $100
jumping:
    nop
    jmp after_jump
after_jump:
    nop
    jmp settle
branching:
    nop
    bcs after_branch
after_branch:
    nop
settle:
    delay 20
    rts
branching_briefly:
    bne after_brief_branch
after_brief_branch:
    nop
    rts

.res $FC - (* - jumping)
crossing:
    nop
    bcs after_crossing
    nop
after_crossing:
    nop
    jmp settle

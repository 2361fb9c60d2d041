/* Whether an instruction is counted follows from its address. */
ENTRY(_start)

SECTIONS
{
    . = 0x10000;
    .outside : { *outside.o(.text* .rodata* .srodata*) }

    . = 0x100000;
    .mark : { *(.mark) }
    .library : { *.a:*(.text* .rodata* .srodata*) }
    .measured : { *(.text* .rodata* .srodata*) }

    . = 0x200000;
    .other_data : { *outside.o(.data* .sdata*) *.a:*(.data* .sdata*) }
    .measured_data : { *(.data* .sdata* rtc_data) }
    .other_bss : { *outside.o(.bss* .sbss*) *.a:*(.bss* .sbss*) }
    .measured_bss : { *(.bss* .sbss* rtc_noinit) }
    .tbss : { *(.tbss*) }
}

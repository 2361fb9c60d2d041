/* What a program needs to run under QEMU's Linux emulation with no start-up code, and the two
 * high-water marks that this gives for free. */
#include "bare.h"

#include <stdint.h>
#include <unistd.h>

#define SYS_READ  63
#define SYS_WRITE 64
#define SYS_EXIT  93

int main(void);

static _Alignas(16) uint8_t heap[256 * 1024];
static size_t heap_used;

_Alignas(16) uint32_t bare_stack[16 * 1024];
_Alignas(16) uint8_t bare_thread_locals[256];

__asm__(".global _start\n"
        "_start:\n"
        "    la sp, bare_stack + 64 * 1024\n"
        "    la tp, bare_thread_locals\n"
        "    call main\n"
        "    tail _exit\n");

static long system_call(long number, long first, long second, long third)
{
    register long a0 __asm__("a0") = first;
    register long a1 __asm__("a1") = second;
    register long a2 __asm__("a2") = third;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
    return a0;
}

ssize_t read(int file, void *to, size_t size)
{
    return system_call(SYS_READ, file, (long)to, (long)size);
}

ssize_t write(int file, const void *from, size_t size)
{
    return system_call(SYS_WRITE, file, (long)from, (long)size);
}

void _exit(int status)
{
    for (;;) {
        (void)system_call(SYS_EXIT, status, 0, 0);
    }
}

/* The C library's allocator asks for exactly what it lacks, and gives nothing back. */
void *sbrk(ptrdiff_t size)
{
    if (heap_used + (size_t)size > sizeof(heap)) {
        _exit(3);
    }
    heap_used += (size_t)size;
    return heap + heap_used - size;
}

size_t bare_heap_peak(void)
{
    return heap_used;
}

size_t bare_stack_peak(void)
{
    size_t untouched = 0;
    while (bare_stack[untouched] == 0) {
        untouched++;
    }
    return sizeof(bare_stack) - untouched * sizeof(bare_stack[0]);
}

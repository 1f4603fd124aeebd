/* Runs a kernel's threads as fibers. Each runs alone until it must wait for others, and a warp goes as far as
 * it can before the next one starts, so a missing barrier gives a wrong answer. Every other launch runs its
 * blocks, warps and lanes in reverse. */
#include "tests/standin/core.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

enum {
    LANES = 32,
    MAX_THREADS = 1024,
    STACK_BYTES = 256 << 10,
    GUARD_BYTES = 64 << 10,
    ENDED = -1,
    READY = -2
};

#ifdef __x86_64__
/* swapcontext makes a system call each time, and a launch switches millions of times. */
typedef void *context;
void standin_switch(context *from, context *to);
__asm__(".pushsection .text\n.globl standin_switch\n.hidden standin_switch\nstandin_switch:\n"
        "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
        "mov %rsp, (%rdi); mov (%rsi), %rsp\n"
        "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n"
        "pop %rax; jmp *%rax\n.popsection\n");

/* From the top: a return address that is never used, the function, and six saved registers. */
static void start_context(context *made, char *stack, size_t size, void (*function)(void)) {
    void (**top)(void) = (void (**)(void))(stack + size);
    top[-2] = function;
    *made = top - 8;
}
#else
typedef ucontext_t context;
#define standin_switch swapcontext

static void start_context(context *made, char *stack, size_t size, void (*function)(void)) {
    getcontext(made);
    made->uc_stack = (stack_t){.ss_sp = stack, .ss_size = size};
    makecontext(made, function, 0);
}
#endif

typedef struct {
    context place;
    bool has_stack;
    int state, line; /* the state is READY, ENDED, or the kind of meeting that it waits at */
    unsigned source;
    unsigned long long value, result;
} fiber;

static fiber fibers[MAX_THREADS];
static context scheduler;
static standin_runtime runtime;
static unsigned long long steps;
static struct {
    const char *name;
    const standin_kernel *kernel;
    const unsigned long long *arguments;
    bool reversed;
} launch;

static void fiber_main(void) {
    for (;;) {
        launch.kernel->run(launch.arguments);
        fiber *self = &fibers[runtime.thread.x];
        self->state = ENDED;
        self->line = 0;
        standin_switch(&self->place, &scheduler);
    }
}

static unsigned long long meet(int kind, int line, unsigned mask, unsigned long long value, unsigned lane) {
    if (mask != ~0U) standin_abort(launch.name, "line %d: only whole warps are known here", line);
    fiber *self = &fibers[runtime.thread.x];
    self->state = kind;
    self->line = line;
    self->value = value;
    self->source = lane;
    standin_switch(&self->place, &scheduler);
    return self->result;
}

static void make_ready(unsigned thread) {
    fiber *f = &fibers[thread];
    f->state = READY;
    if (f->has_stack) return;
    char *stack = mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(stack != MAP_FAILED && mprotect(stack, GUARD_BYTES, PROT_NONE) == 0, "no memory for a stack");
    /* Staggered, or the tops of all the stacks would share a few cache sets. */
    start_context(&f->place, stack, STACK_BYTES - (size_t)thread % 32 * 384, fiber_main);
    f->has_stack = true;
}

static unsigned in_turn(unsigned k, unsigned count) {
    return launch.reversed ? count - 1 - k : k;
}

static void require_agreement(unsigned a, unsigned b) {
    if (fibers[a].state == fibers[b].state && fibers[a].line == fibers[b].line) return;
    standin_abort(launch.name,
                  "threads %u and %u of block %u diverge: they wait at lines %d and %d (0: ended)", a, b,
                  runtime.block.x, fibers[a].line, fibers[b].line);
}

/* Until the warp has ended, or waits for its block. Gives its steps. */
static uint64_t run_warp(unsigned first, unsigned lanes) {
    fiber *warp = &fibers[first];
    for (uint64_t taken = 0;;) {
        uint64_t slowest = 0;
        for (unsigned k = 0; k < lanes; k++) {
            runtime.thread.x = first + in_turn(k, lanes);
            steps = 0;
            standin_switch(&scheduler, &fibers[runtime.thread.x].place);
            if (steps > slowest) slowest = steps;
        }
        taken += slowest;
        for (unsigned l = 1; l < lanes; l++)
            require_agreement(first, first + l);
        if (warp->state == ENDED || warp->state == STANDIN_SYNC_BLOCK) return taken;
        if (lanes < LANES) standin_abort(launch.name, "line %d names lanes that do not exist", warp->line);
        unsigned long long ballot = 0;
        for (unsigned l = 0; l < LANES; l++)
            ballot |= (warp[l].value & 1) << l;
        for (unsigned l = 0; l < LANES; l++)
            warp[l].result = warp->state == STANDIN_BALLOT ? ballot : warp[warp[l].source].value;
    }
}

static void run_block(unsigned threads) {
    unsigned warps = (threads + LANES - 1) / LANES;
    for (unsigned t = 0; t < threads; t++)
        make_ready(t);
    uint64_t longest_path = 0, all_warps = 0;
    do {
        uint64_t slowest = 0;
        for (unsigned k = 0; k < warps; k++) {
            unsigned first = in_turn(k, warps) * LANES;
            uint64_t taken = run_warp(first, threads - first < LANES ? threads - first : LANES);
            if (taken > slowest) slowest = taken;
            all_warps += taken;
        }
        longest_path += slowest;
        for (unsigned w = 1; w < warps; w++)
            require_agreement(0, w * LANES);
    } while (fibers[0].state != ENDED);
    standin_model_block(longest_path, all_warps);
}

void standin_run_grid(const char *name, const standin_kernel *kernel, unsigned blocks, unsigned threads,
                      const unsigned long long *arguments) {
    launch.name = name;
    launch.kernel = kernel;
    launch.arguments = arguments;
    launch.reversed = !launch.reversed;
    runtime =
        (standin_runtime){.block_size = {threads}, .grid_size = {blocks}, .meet = meet, .steps = &steps};
    kernel->prepare(&runtime);
    const char *faulty = getenv("STANDIN_DROP");
    bool drops = blocks > 1 && faulty && strcmp(faulty, name) == 0;
    standin_model_launch(name, blocks, threads);
    for (unsigned b = 0; b < blocks; b++) {
        runtime.block.x = in_turn(b, blocks);
        if (!drops || runtime.block.x != 1) run_block(threads);
    }
    standin_model_end();
}

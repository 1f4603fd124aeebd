#include "backends/gpu/runtime/program.h"

#include "base/parallel.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

_Static_assert(WF_OP_FIRST == 13 && WF_OP_EQ == 34 && WF_OP_VALUELE == 66 && GrB_FP64_CODE == 11,
               "runtime/operators.cl repeats the codes of operators and types");

#define MAX_NAME 128

/* A program in the making. Its text is: head, the user's definitions, tail, and then the kernels. */
typedef struct {
    wf_gpu_run *run;
    wf_gpu_program *program;
    const char *names[8]; /* the user's, each compiled as wf_user_<its number here> */
    int name_count;
    size_t largest_value;
} builder;

__attribute__((format(printf, 3, 4))) static void append(builder *b, char *text, const char *format, ...) {
    size_t used = strlen(text), room = sizeof b->program->head - used;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text + used, room, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= room)
        wf_gpu_decline(b->run, "a user's names are too long for a device");
}

static builder start(wf_gpu_run *run, wf_gpu_program *program) {
    program->head[0] = program->tail[0] = '\0';
    program->count = 0;
    return (builder){.run = run, .program = program};
}

static void add_text(builder *b, const char *text) {
    b->program->texts[b->program->count++] = text;
    b->program->texts[b->program->count] = NULL;
}

static void add_texts(builder *b, const char *const *texts) {
    for (; *texts; texts++)
        add_text(b, *texts);
}

static bool is_identifier(const char *name) {
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
    return length > 0 && length <= MAX_NAME && name[length] == '\0' && (name[0] < '0' || name[0] > '9');
}

/* Adds a user's definition once, under a name that cannot meet the kernels' or the language's own. */
static int add_definition(builder *b, const char *name, const char *text) {
    if (!name || !is_identifier(name)) {
        wf_gpu_decline(b->run, "a user's operator or type was not given as source");
        return 0;
    }
    if (b->program->count == 0) add_text(b, wf_text_user);
    bool known = !text;
    for (int k = 0; !known && k < b->program->count; k++)
        known = strcmp(b->program->texts[k], text) == 0;
    if (!known) {
        add_text(b, text);
        add_text(b, "\n\n");
    }
    for (int k = 0; k < b->name_count; k++)
        if (strcmp(b->names[k], name) == 0) return k;
    append(b, b->program->head, "#define %s wf_user_%d\n", name, b->name_count);
    append(b, b->program->tail, "#undef %s\n", name);
    b->names[b->name_count] = name;
    return b->name_count++;
}

static void define_type(builder *b, const char *macro, GrB_Type type) {
    if (type->code != GrB_UDT_CODE) {
        append(b, b->program->tail, "#define %s %s\n", macro, type->c_name);
        return;
    }
    int number = add_definition(b, type->c_name, type->source);
    append(b, b->program->tail,
           "#define %s wf_user_%d\ntypedef char %s_has_its_size[sizeof(%s) == %zu ? 1 : -1];\n", macro,
           number, macro, macro, type->size);
    if (type->size > b->largest_value) b->largest_value = type->size;
    if (type->size > WF_GPU_MAX_VALUE) wf_gpu_decline(b->run, "a user's type is larger than 128 bytes");
}

static void define_types(builder *b, wf_gpu_operator op) {
    if (op.code != WF_OP_USER) return;
    define_type(b, op.role == WF_ROLE_SUM ? "USER_SUM" : "USER_Z", op.ztype);
    if (op.role == WF_ROLE_SUM) return;
    define_type(b, "USER_X", op.xtype);
    define_type(b, "USER_Y", op.ytype);
}

static void define_function(builder *b, wf_gpu_operator op) {
    static const char *const macros[] = {"USER_UNARY", "USER_BINARY", "USER_INDEX", "USER_ADD"};
    if (op.code != WF_OP_USER) return;
    int number = add_definition(b, op.source.text ? op.source.name : NULL, op.source.text);
    append(b, b->program->tail, "#define %s wf_user_%d\n", macros[op.role], number);
}

static void add_shared_texts(builder *b) {
    if (b->largest_value)
        append(b, b->program->tail, "#define WITH_USER_TYPES\n#define VALUE_WORDS %zu\n",
               (b->largest_value + 7) / 8);
    add_text(b, b->program->tail);
    add_texts(b, wf_gpu_shared_texts);
}

void wf_gpu_check_type(wf_gpu_run *run, GrB_Type type) {
    const wf_device_facts *facts = wf_device_about(run->gpu->device);
    bool is_float = type->code == GrB_FP32_CODE, is_double = type->code == GrB_FP64_CODE;
    if (wf_is_complex(type)) wf_gpu_decline(run, "complex values are computed on the CPU");
    if ((is_float || is_double) && !facts->has_fp64)
        wf_gpu_decline(run, "the device has no double precision");
    if (is_float && !facts->exact_fp32) wf_gpu_decline(run, "the device's single precision is not exact");
}

/* The operators that `associative` in runtime/operators.cl has. */
static bool can_sum(wf_opcode code) {
    return code == WF_OP_USER || code == WF_OP_ANY || code == WF_OP_MIN || code == WF_OP_MAX ||
           code == WF_OP_PLUS || code == WF_OP_TIMES || (code >= WF_OP_LOR && code <= WF_OP_BXNOR);
}

static void check_operator(wf_gpu_run *run, wf_gpu_operator op) {
    wf_gpu_check_type(run, op.xtype);
    wf_gpu_check_type(run, op.ytype);
    wf_gpu_check_type(run, op.ztype);
    if (op.role == WF_ROLE_SUM && !can_sum(op.code))
        wf_gpu_decline(run, "the sum depends on the order of its terms");
    if (op.code == WF_OP_POW && op.ztype->code < GrB_FP32_CODE)
        wf_gpu_decline(run, "integer powers run on the CPU");
}

const wf_gpu_program *wf_gpu_operator_program(wf_gpu_run *run, wf_gpu_program *storage, wf_gpu_operator op) {
    check_operator(run, op);
    if (op.code != WF_OP_USER) return NULL;
    builder b = start(run, storage);
    define_types(&b, op);
    define_function(&b, op);
    add_shared_texts(&b);
    add_text(&b, wf_text_map);
    return storage;
}

static void define_semiring(builder *b, GrB_BinaryOp add, GrB_BinaryOp multiply, const void *terminal) {
    wf_gpu_operator sum = wf_gpu_binary(add, WF_ROLE_SUM), product = wf_gpu_binary(multiply, WF_ROLE_BINARY);
    check_operator(b->run, sum);
    check_operator(b->run, product);
    define_types(b, sum);
    define_types(b, product);
    define_function(b, sum);
    define_function(b, product);
    /* Which index a positional operator gives is an argument, so that they all share a program. */
    if (wf_is_positional(multiply)) product.code = WF_OP_PAIR;
    append(b, b->program->tail,
           "#define ADD %uU\n#define MULTIPLY %uU\n#define SUM_FORMAT %uU\n"
           "#define READS_X %d\n#define READS_Y %d\n#define POSITIONAL %d\n%s",
           wf_gpu_operator_word(sum), wf_gpu_operator_word(product), wf_gpu_format(add->ztype, false),
           wf_reads_x(multiply), wf_reads_y(multiply), wf_is_positional(multiply),
           multiply->code == WF_OP_POW ? "#define WITH_LIBM\n" : "");
    if (terminal && add->code != WF_OP_ANY && add->ztype->code != GrB_UDT_CODE) {
        uint64_t word = 0;
        memcpy(&word, terminal, add->ztype->size);
        append(b, b->program->tail, "#define TERMINAL UINT64_C(0x%" PRIx64 ")\n", word);
    }
}

void wf_gpu_semiring_program(wf_gpu_run *run, wf_gpu_program *program, GrB_Semiring semiring) {
    builder b = start(run, program);
    if (semiring)
        define_semiring(&b, semiring->add->op, semiring->multiply, semiring->add->terminal);
    else
        define_semiring(&b, GxB_ANY_BOOL, GrB_ONEB_BOOL, NULL);
    add_shared_texts(&b);
    add_texts(&b, wf_gpu_semiring_texts);
}

typedef struct {
    wf_gpu *gpu;
    const GrB_Semiring *semirings;
} compiling;

/* The core program takes longest, and so comes first. */
static void compile_one(void *context, int64_t task, int thread) {
    (void)thread;
    const compiling *c = context;
    wf_gpu_run unopened = {.gpu = c->gpu}; /* for its checks, which need no lock */
    wf_gpu_program program;
    wf_kernel *kernel = NULL;
    if (task == 0) {
        (void)wf_kernel_get(&kernel, c->gpu->device, wf_gpu_core_head, wf_gpu_core_texts, "fill");
        return;
    }
    wf_gpu_semiring_program(&unopened, &program, c->semirings[task - 1]);
    if (wf_gpu_ok(&unopened))
        (void)wf_kernel_get(&kernel, c->gpu->device, program.head, program.texts, "push");
}

/* OpenCL drivers tend to compile one program at a time, and some are reported to fail otherwise. */
void wf_gpu_compile(wf_gpu *gpu, const GrB_Semiring *semirings, int count) {
    if (wf_device_about(gpu->device)->api != WF_API_CUDA) return;
    wf_run_tasks(WF_MIN(wf_threads_at_hand(), count + 1), count + 1, compile_one,
                 &(compiling){gpu, semirings});
}

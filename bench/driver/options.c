/* The command line. */
#include "bench/driver/bench.h"

#include <errno.h>
#include <getopt.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_TRIALS = 100000, MAX_THREADS = 4096, MAX_TIMEOUT = 1000000, MIN_SCALE = 6, MAX_SCALE = 26 };

static const char usage[] =
    "Usage: weft-bench [options] [INPUT...]\n"
    "Times Weft beside its peers and checks that their answers agree. An INPUT is a file or a generator, as\n"
    "for weft. Projection runs on ratings: inputs and those named by --matrix; the other jobs run on the "
    "rest.\n"
    "Without any, the inputs are rmat:16, grid:500 and ratings:6000x4000:400000.\n\n"
    "  --jobs LIST         jobs or groups of them (main)\n"
    "  --matrix INPUT      an input to project; may be repeated\n"
    "  --only LIST         which of the standard programs or small calls to run (all)\n"
    "  --scale N           the objects of small calls have 2^N rows (20)\n"
    "  --peers LIST        gap, suitesparse, mkl, scipy, cupy, sparse_dot_topn, pyarrow, plain, built-in,\n"
    "                      or none (all but cupy)\n"
    "  --gap FOLDER        where GAP's programs are\n"
    "  --suitesparse FILE  a further SuiteSparse:GraphBLAS library; may be repeated\n"
    "  --mkl FILE          MKL's libmkl_rt\n"
    "  --python PROGRAM    a Python that has SciPy, CuPy, sparse_dot_topn or pyarrow (python3)\n"
    "  --backends LIST     cpu, cuda, cusparse, opencl, suitesparse, auto (cpu)\n"
    "  --isa LIST          auto, baseline, avx2, avx512 (auto)\n"
    "  --threads LIST      numbers of threads (all cores)\n"
    "  --gain              also times each of Weft's trials on one thread\n"
    "  --copies            that, and as independent one-thread copies on all threads\n"
    "  --trials N          timed runs after the first (3)\n"
    "  --searches N        the same for the jobs bfs, bfs-push, bfs-pull, spmv and spmv-fp32 (16)\n"
    "  --slow SECONDS      a first run that takes longer is the only one (3)\n"
    "  --timeout SECONDS   ends a contender that takes longer (none)\n"
    "  --seed N            for generators and weights (1)\n"
    "  --work FOLDER       keeps the prepared inputs there, for later runs\n"
    "  --json FILE         saves the results, after every job\n"
    "  --from FILE         shows saved results and runs nothing; may be repeated\n"
    "  --chart FILE        draws the ratios as SVG\n"
    "  --help\n\n"
    "Exit status: 0 success, 1 a run failed, 2 wrong usage, 3 answers differ.\n\n"
    "Jobs, and their groups:\n";

static _Noreturn void show_help(void) {
    fputs(usage, stdout);
    for (size_t j = 0; j < bench_job_count; j++)
        printf("  %-20s%s\n", bench_jobs[j].name, bench_jobs[j].groups);
    exit(EXIT_SUCCESS);
}

static int whole_number(const char *option, const char *text, long least, long most) {
    char *end;
    long value = strtol(text, &end, 10);
    if (*end || value < least || value > most)
        fail(EXIT_USAGE, "--%s takes a whole number from %ld to %ld, not \"%s\"", option, least, most, text);
    return (int)value;
}

static double seconds(const char *text) {
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= 0)) fail(EXIT_USAGE, "--slow takes seconds, not \"%s\"", text);
    return value;
}

static const char *seed(const char *text) {
    errno = 0;
    unsigned long long value = strtoull(text, NULL, 10);
    if (!*text || text[strspn(text, "0123456789")] || errno)
        fail(EXIT_USAGE, "--seed takes a whole number below 2^64, not \"%s\"", text);
    return text_of("%llu", value);
}

/* Paths need not be UTF-8. */
static void append(json_t *list, const char *text) {
    json_array_append_new(list, json_string_nocheck(text));
}

/* Appends the items between commas. `choices` is a list of the same form, or NULL to allow any. */
static void append_items(json_t *list, const char *option, const char *text, const char *choices) {
    for (;; text++) {
        const char *item = text_of("%.*s", (int)strcspn(text, ","), text);
        if (choices && !strstr(text_of(",%s,", choices), text_of(",%s,", item)))
            fail(EXIT_USAGE, "--%s takes any of %s, not \"%s\"", option, choices, item);
        append(list, item);
        text += strlen(item);
        if (!*text) return;
    }
}

static unsigned peers(const char *text) {
    /* In the order of their bits. */
    static const char *const known[] = {"gap",   "suitesparse", "scipy",           "cupy",   "mkl",
                                        "plain", "built-in",    "sparse_dot_topn", "pyarrow"};
    json_t *names = json_array();
    append_items(names, "peers", text,
                 "gap,suitesparse,scipy,cupy,mkl,plain,built-in,sparse_dot_topn,pyarrow,none");
    json_decref(names);
    unsigned chosen = 0;
    for (size_t k = 0; k < COUNT_OF(known); k++)
        if (strstr(text, known[k])) chosen |= 1u << k;
    return chosen;
}

static const char *library(const char *path) {
    if (access(path, R_OK) != 0) fail(EXIT_USAGE, "%s: %s", path, strerror(errno));
    if (strpbrk(path, " :"))
        fail(EXIT_USAGE, "%s: the loader cannot take a path with a space or a colon", path);
    return strchr(path, '/') ? path : text_of("./%s", path);
}

static void add_input(bench_options *options, const char *input) {
    append(strncmp(input, "ratings:", strlen("ratings:")) == 0 ? options->matrices : options->graphs, input);
}

static void take_option(bench_options *o, int key, const char *value) {
    switch (key) {
    case 'j': append_items(o->jobs, "jobs", value, NULL); break;
    case 'm': append(o->matrices, value); break;
    case 'O': setenv("WEFT_BENCH_ONLY", value, 1); break;
    case 'L': o->scale = whole_number("scale", value, MIN_SCALE, MAX_SCALE); break;
    case 'p': o->peers = peers(value); break;
    case 'g': o->gap = value; break;
    case 'l': append(o->libraries, library(value)); break;
    case 'M': o->mkl = library(value); break;
    case 'y': o->python = value; break;
    case 'b':
        append_items(o->backends, "backends", value, "cpu,cuda,cusparse,opencl,suitesparse,auto");
        break;
    case 'i': append_items(o->isas, "isa", value, "auto,baseline,avx2,avx512"); break;
    case 't': append_items(o->threads, "threads", value, NULL); break;
    case 'G': o->gain = true; break;
    case 'K': o->gain = o->copies = true; break;
    case 'n': o->trials = whole_number("trials", value, 1, MAX_TRIALS); break;
    case 'N': o->searches = whole_number("searches", value, 1, MAX_TRIALS); break;
    case 's': o->slow = seconds(value); break;
    case 'T': o->timeout = whole_number("timeout", value, 1, MAX_TIMEOUT); break;
    case 'S': o->seed = seed(value); break;
    case 'w': o->work = value; break;
    case 'o': o->json = value; break;
    case 'f': append(o->saved, value); break;
    case 'c': o->chart = value; break;
    case 'h': show_help();
    default: fail(EXIT_USAGE, "see weft-bench --help");
    }
}

static void default_to(json_t *list, const char *item) {
    if (json_array_size(list) == 0) append(list, item);
}

static void complete(bench_options *o) {
    cpu_set_t cores;
    long count =
        sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : sysconf(_SC_NPROCESSORS_ONLN);
    default_to(o->threads, text_of("%ld", count));
    default_to(o->jobs, json_array_size(o->saved) ? "all" : "main");
    default_to(o->backends, "cpu");
    default_to(o->isas, "auto");
    /* The empty name is the library that the worker was linked to. Those that were named always run. */
    if (o->peers & PEER_SUITESPARSE) json_array_insert_new(o->libraries, 0, json_string(""));
    o->peers |= PEER_SUITESPARSE;
    if (json_array_size(o->graphs) + json_array_size(o->matrices) + json_array_size(o->saved) == 0) {
        add_input(o, "rmat:16");
        add_input(o, "grid:500");
        add_input(o, "ratings:6000x4000:400000");
    }
    for (size_t k = 0; k < json_array_size(o->threads); k++)
        whole_number("threads", json_string_value(json_array_get(o->threads, k)), 1, MAX_THREADS);
    for (size_t k = 0; k < json_array_size(o->jobs); k++) {
        const char *name = json_string_value(json_array_get(o->jobs, k));
        if (!is_job_or_group(name)) fail(EXIT_USAGE, "there is no job \"%s\"; see weft-bench --help", name);
    }
    if (o->gap && access(text_of("%s/bfs", o->gap), X_OK) != 0)
        fail(EXIT_USAGE, "%s does not hold GAP's programs; get its source and run make there", o->gap);
}

bench_options parse_options(int argc, char **argv) {
    static const struct option known[] = {
        {"jobs", 1, NULL, 'j'},     {"matrix", 1, NULL, 'm'},      {"peers", 1, NULL, 'p'},
        {"gap", 1, NULL, 'g'},      {"suitesparse", 1, NULL, 'l'}, {"python", 1, NULL, 'y'},
        {"backends", 1, NULL, 'b'}, {"isa", 1, NULL, 'i'},         {"threads", 1, NULL, 't'},
        {"trials", 1, NULL, 'n'},   {"searches", 1, NULL, 'N'},    {"slow", 1, NULL, 's'},
        {"timeout", 1, NULL, 'T'},  {"seed", 1, NULL, 'S'},        {"work", 1, NULL, 'w'},
        {"json", 1, NULL, 'o'},     {"from", 1, NULL, 'f'},        {"chart", 1, NULL, 'c'},
        {"gain", 0, NULL, 'G'},     {"copies", 0, NULL, 'K'},      {"help", 0, NULL, 'h'},
        {"mkl", 1, NULL, 'M'},      {"only", 1, NULL, 'O'},        {"scale", 1, NULL, 'L'},
        {NULL, 0, NULL, 0}};
    bench_options o = {json_array(), json_array(),        json_array(),
                       json_array(), json_array(),        json_array(),
                       json_array(), json_array(),        .peers = ~(unsigned)PEER_CUPY,
                       .trials = 3,  .searches = 16,      .slow = 3,
                       .scale = 20,  .python = "python3", .seed = "1"};
    for (int key; (key = getopt_long(argc, argv, "", known, NULL)) != -1;)
        take_option(&o, key, optarg);
    for (int k = optind; k < argc; k++)
        add_input(&o, argv[k]);
    complete(&o);
    return o;
}

void free_options(bench_options *o) {
    json_t *lists[] = {o->jobs, o->graphs,  o->matrices,  o->backends,
                       o->isas, o->threads, o->libraries, o->saved};
    for (size_t k = 0; k < COUNT_OF(lists); k++)
        json_decref(lists[k]);
}

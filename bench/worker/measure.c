/* Runs a job's trials and reports their times. */
#include "bench/worker/worker.h"

void check(GrB_Info info, const char *call) {
    if (info < GrB_SUCCESS) die("%s failed with error %d. %s", call, (int)info, library_error());
}

/* ---- Sources. GAP's programs take no list of them, so the workers draw the ones that GAP will. ---- */

enum { TWISTER_WORDS = 312, TWISTER_SHIFT = 156, GAP_SEED = 27491095 };

/* The 64-bit Mersenne Twister, as C++ defines std::mt19937_64. */
typedef struct {
    uint64_t words[TWISTER_WORDS];
    int next;
} twister;

static void seed_twister(twister *t, uint64_t seed) {
    t->next = 0;
    t->words[0] = seed;
    for (int k = 1; k < TWISTER_WORDS; k++)
        t->words[k] = UINT64_C(6364136223846793005) * (t->words[k - 1] ^ t->words[k - 1] >> 62) + k;
}

static uint64_t draw(twister *t) {
    const uint64_t low = UINT64_C(0x7fffffff);
    int k = t->next;
    t->next = (k + 1) % TWISTER_WORDS;
    uint64_t x = (t->words[k] & ~low) | (t->words[t->next] & low);
    x = t->words[(k + TWISTER_SHIFT) % TWISTER_WORDS] ^ x >> 1 ^ (x & 1) * UINT64_C(0xb5026f5aa96619e9);
    t->words[k] = x;
    x ^= x >> 29 & UINT64_C(0x5555555555555555);
    x ^= x << 17 & UINT64_C(0x71d67fffeda60000);
    x ^= x << 37 & UINT64_C(0xfff7eee000000000);
    return x ^ x >> 43;
}

static bool has_edge(const sg_file *sg, GrB_Index vertex) {
    uint64_t offsets[2];
    seek_input(sg->file, (off_t)(SG_HEADER_BYTES + vertex * sizeof *offsets), SEEK_SET);
    read_items(offsets, sizeof *offsets, 2, sg->file);
    return offsets[0] < offsets[1];
}

static GrB_Index *pick_sources(const char *stem, size_t count) {
    GrB_Index *sources = allocate(count, sizeof *sources);
    if (count == 0) return sources;
    sg_file sg = open_sg(stem, FORM_GRAPH);
    if (sg.entries == 0) die("the graph has no edge to search from");
    twister random;
    seed_twister(&random, GAP_SEED);
    /* GAP keeps the low 32 bits of a draw, and rejects the highest few values. */
    uint64_t excess = (UINT64_MAX % sg.nrows + 1) % sg.nrows;
    for (size_t found = 0; found < count;) {
        uint64_t bits = (uint32_t)draw(&random);
        if (bits + excess <= UINT32_MAX && has_edge(&sg, bits % sg.nrows)) sources[found++] = bits % sg.nrows;
    }
    fclose(sg.file);
    return sources;
}

/* ---- Trials ---- */

static double time_step(trial_step step, trial_state *state) {
    double start = now();
    step(state);
    return now() - start;
}

static void drop_results(trial_state *state) {
    GrB_free(&state->vector);
    GrB_free(&state->matrix);
    state->count = state->sum = 0;
}

static void make_ready(const worker_job *job, trial_state *state) {
    drop_results(state);
    if (state->A && !job->sources) forget_analyses(state->A);
    if (state->B) forget_analyses(state->B);
}

static double time_trial(const worker_job *job, trial_state *state) {
    make_ready(job, state);
    return time_step(job->run, state);
}

static void time_alone(const worker_job *job, trial_state *state) {
    if (!state->request->keep_to_one_thread) return;
    state->request->keep_to_one_thread(true);
    printf("alone %.9g\n", time_trial(job, state));
    state->request->keep_to_one_thread(false);
}

/* States like this one, each with a matrix of its own. */
static trial_state *open_copies(const worker_job *job, const trial_state *state) {
    const worker_request *request = state->request;
    trial_state *copies = allocate((size_t)request->copies, sizeof *copies);
    for (int k = 0; k < request->copies; k++) {
        copies[k] = (trial_state){.request = request, .option = job->option, .n = state->n};
        if (state->A) copies[k].A = load_matrix(request->stem, job->form);
        if (job->set_up) job->set_up(&copies[k]);
        if (job->prepare) job->prepare(&copies[k]);
    }
    return copies;
}

static void time_as_copies(const worker_job *job, const trial_state *state, trial_state *copies) {
    const worker_request *request = state->request;
    if (request->copies == 0) return;
    for (int k = 0; k < request->copies; k++) {
        make_ready(job, &copies[k]);
        copies[k].sources = state->sources;
    }
    request->keep_to_one_thread(true);
    printf("copies %.9g\n", request->time_copies(job->run, copies, request->copies) / request->copies);
    request->keep_to_one_thread(false);
}

static void close_copies(trial_state *copies, int count) {
    for (int k = 0; k < count; k++) {
        drop_results(&copies[k]);
        GrB_free(&copies[k].A);
        GrB_free(&copies[k].B);
        GrB_free(&copies[k].operand);
    }
    free(copies);
}

static void measure(const worker_request *request, const worker_job *job) {
    GrB_Index *sources = pick_sources(request->stem, (size_t)(request->trials + 1) * job->sources);
    trial_state state = {.request = request, .option = job->option, .sources = sources};
    if (job->form != FORM_TEXT) {
        state.A = load_matrix(request->stem, job->form);
        OK(GrB_Matrix_nrows(&state.n, state.A));
    }
    if (job->set_up) job->set_up(&state);
    restart_peak_memory();

    double first = time_step(job->run, &state);
    printf("first %.9g\n", first);
    if (job->prepare) {
        forget_analyses(state.A);
        printf("prepare %.9g\n", time_step(job->prepare, &state));
    }
    bool once = !job->sources && first > request->slow;
    if (once) printf("time %.9g\n", first);
    trial_state *copies = once ? NULL : open_copies(job, &state);
    for (int trial = 0; trial < request->trials && !once; trial++) {
        state.sources += job->sources;
        /* The second of a pair finds the caches warm, so they take turns. The last run's answer is checked.
         */
        bool alone_first = (request->trials - trial) % 2 == 1;
        if (alone_first) time_alone(job, &state);
        if (!alone_first) time_as_copies(job, &state, copies);
        printf("time %.9g\n", time_trial(job, &state));
        if (alone_first) time_as_copies(job, &state, copies);
        if (!alone_first) time_alone(job, &state);
    }
    if (copies) close_copies(copies, request->copies);
    printf("peak %" PRIu64 "\n", peak_memory());
    job->answer(&state);
    drop_results(&state);
    GrB_free(&state.A);
    GrB_free(&state.B);
    GrB_free(&state.operand);
    free(sources);
}

void serve(const worker_request *request, const worker_job *jobs, size_t count) {
    static const struct {
        const char *name;
        void (*run)(const worker_request *request);
    } shared[] = {{"operations", time_operations},
                  {"programs", time_programs},
                  {"program", time_program},
                  {"small-calls", time_small_calls}};
    for (size_t j = 0; j < COUNT_OF(shared); j++) {
        if (strcmp(shared[j].name, request->job) != 0) continue;
        shared[j].run(request);
        return;
    }
    for (size_t j = 0; j < count; j++) {
        if (strcmp(jobs[j].name, request->job) != 0) continue;
        measure(request, &jobs[j]);
        return;
    }
    die("there is no job %s", request->job);
}

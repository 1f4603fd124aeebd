/* The command multiply: loads two matrices and a mask, lines up their names, and streams the product. */
#include <strings.h>

#include "cli/commands.h"
#include "cli/common/projection.h"

enum { LEFT, RIGHT, MASK, EXCLUDE, INPUTS };

typedef struct {
    const char *paths[INPUTS];
    weft_graph *graphs[INPUTS]; /* the same for equal paths; the job owns the first */
    GrB_Matrix Right, Mask;     /* lined up with the left operand, and with the product */
    bool excludes, counts;
    GrB_Semiring semiring;
    GrB_Descriptor desc;
    cli_product product;
} multiplication;

/* The rows or the columns of an input. */
typedef struct {
    const char *path, *word;
    const weft_names *names;
    GrB_Index count;
    bool numbered; /* it is a matrix's, whose names are only its positions */
} axis;

static axis axis_of(const multiplication *m, int input, bool columns) {
    const weft_graph *graph = m->graphs[input];
    const weft_names *names = columns ? graph->col_names : graph->row_names;
    weft_format format = graph->report.format;
    bool lists = format == WEFT_FORMAT_EDGES || format == WEFT_FORMAT_CSV || format == WEFT_FORMAT_TSV ||
                 format == WEFT_FORMAT_ADJACENCY || format == WEFT_FORMAT_WEFT;
    return (axis){m->paths[input], columns ? "columns" : "rows", names, weft_names_count(names),
                  !lists && !weft_names_are_labels(names)};
}

/* ---- Loading ---- */

static bool multiplies_by(const cli_options *options, const char *multiply) {
    const char *name = options->semiring ? strchr(options->semiring, '_') : NULL;
    return name && strcasecmp(name + 1, multiply) == 0;
}

/* The inputs seldom share their headings, so one that lacks the names in --columns is read without it. */
static GrB_Info load_input(multiplication *m, const cli_options *options, int input, bool *took_columns) {
    for (int earlier = 0; earlier < input && !m->graphs[input]; earlier++)
        if (m->paths[earlier] && strcmp(m->paths[earlier], m->paths[input]) == 0)
            m->graphs[input] = m->graphs[earlier];
    if (m->graphs[input]) return GrB_SUCCESS;
    weft_load_options how = cli_load_options(options);
    how.unless_undirected = true;
    how.ignore_weights = options->unweighted || input >= MASK || multiplies_by(options, "pair");
    GrB_Info info = weft_graph_load(&m->graphs[input], m->paths[input], &how);
    *took_columns |= info == GrB_SUCCESS;
    if (info != GrB_INVALID_VALUE || !how.columns || !strstr(weft_last_error(), "no column")) return info;
    if (strspn(how.columns, "0123456789,") == strlen(how.columns)) return info;
    how.columns = NULL;
    return weft_graph_load(&m->graphs[input], m->paths[input], &how);
}

static bool is_first_use(const multiplication *m, int input) {
    for (int earlier = 0; earlier < input; earlier++)
        if (m->graphs[earlier] == m->graphs[input]) return false;
    return m->graphs[input];
}

static GrB_Info load_inputs(multiplication *m, cli_job *job) {
    static const char *const labels[INPUTS] = {"input", "times", "mask", "exclude"};
    GrB_Info info = GrB_SUCCESS;
    bool took_columns = false;
    double began = cli_now();
    for (int input = 0; input < INPUTS; input++) {
        if (!m->paths[input]) continue;
        WEFT_TRY(load_input(m, job->options, input, &took_columns));
        GrB_Type type;
        WEFT_TRY(GxB_Matrix_type(&type, m->graphs[input]->matrix));
        if (type == GxB_FC32 || type == GxB_FC64)
            WEFT_TRY(
                weft_fail(GrB_DOMAIN_MISMATCH,
                          "%s: multiply takes real weights, and these are complex; --unweighted ignores them",
                          m->paths[input]));
        const weft_input_report *report = &m->graphs[input]->report;
        GrB_Index nrows = axis_of(m, input, false).count, ncols = axis_of(m, input, true).count;
        if (input == LEFT) {
            job->graph = m->graphs[LEFT];
            cli_report_input(job, report, nrows, ncols);
            continue;
        }
        cli_say(&job->report, labels[input], "%s: %s; %s x %s, %s", m->paths[input], report->description,
                cli_count(nrows).text, cli_count(ncols).text,
                cli_things(report->edges, "edge", "edges").text);
        if (is_first_use(m, input)) cli_pass_on_warnings(job, report);
    }
    job->seconds.load = cli_now() - began;
    if (!took_columns)
        info = weft_fail(GrB_INVALID_VALUE, "no input has the columns %s", job->options->columns);
done:
    return info;
}

/* ---- Lining up ---- */

/* Where each index of one axis lies on another: places[i], or the other's count if it has no such name. */
typedef struct {
    GrB_Index *places; /* NULL if each lies at its own position */
    GrB_Index count, found;
    bool by_name;
} matching;

static GrB_Info match_names(matching *match, axis ours, axis theirs) {
    if (!(match->places = weft_malloc(ours.count, sizeof *match->places))) return GrB_OUT_OF_MEMORY;
    bool moved = ours.count != theirs.count;
    match->found = 0;
    for (GrB_Index i = 0; i < ours.count; i++) {
        char buffer[WEFT_NUMBER_SIZE];
        if (weft_names_find(&match->places[i], theirs.names, weft_names_get(ours.names, i, buffer)) ==
            GrB_SUCCESS)
            match->found++;
        else
            match->places[i] = theirs.count;
        moved |= match->places[i] != i || i == theirs.count;
    }
    if (moved) return GrB_SUCCESS;
    weft_free(match->places);
    match->places = NULL;
    return GrB_SUCCESS;
}

/* Lists are matched by name, and matrices by position. A list and a matrix are matched by position if they
 * are equally long, and otherwise only if each of the list's names is one of the matrix's numbers. */
static GrB_Info match_axes(matching *match, axis ours, axis theirs) {
    *match = (matching){.count = ours.count, .found = ours.count};
    bool numbered = ours.numbered || theirs.numbered;
    if (numbered && ours.count == theirs.count) return GrB_SUCCESS;
    match->by_name = !ours.numbered || !theirs.numbered;
    if (ours.names == theirs.names) return GrB_SUCCESS;
    if (match->by_name) {
        if (match_names(match, ours, theirs) != GrB_SUCCESS) return GrB_OUT_OF_MEMORY;
        if (!numbered || match->found == (ours.numbered ? theirs : ours).count) return GrB_SUCCESS;
    }
    return weft_fail(GrB_DIMENSION_MISMATCH, "the %s %s of %s do not match the %s %s of %s by position",
                     cli_count(ours.count).text, ours.word, ours.path, cli_count(theirs.count).text,
                     theirs.word, theirs.path);
}

/* *C = A(rows, cols), where a row or a column that A lacks is empty. */
static GrB_Info rearrange(GrB_Matrix *C, GrB_Matrix A, const matching *rows, const matching *cols) {
    if (!rows->places && !cols->places) return GrB_Matrix_dup(C, A);
    GrB_Info info;
    GrB_Matrix Padded = NULL;
    GrB_Type type;
    GrB_Index nrows, ncols;
    WEFT_TRY(GxB_Matrix_type(&type, A));
    WEFT_TRY(GrB_Matrix_nrows(&nrows, A));
    WEFT_TRY(GrB_Matrix_ncols(&ncols, A));
    WEFT_TRY(GrB_Matrix_dup(&Padded, A));
    WEFT_TRY(GrB_Matrix_resize(Padded, nrows + (rows->places != NULL), ncols + (cols->places != NULL)));
    WEFT_TRY(GrB_Matrix_new(C, type, rows->count, cols->count));
    WEFT_TRY(GrB_Matrix_extract(*C, NULL, NULL, Padded, rows->places ? rows->places : GrB_ALL, rows->count,
                                cols->places ? cols->places : GrB_ALL, cols->count, NULL));
done:
    GrB_free(&Padded);
    return info;
}

static GrB_Info line_up_right(multiplication *m, cli_job *job, axis cols) {
    const cli_options *options = job->options;
    axis ours = axis_of(m, LEFT, !options->transpose_a), theirs = axis_of(m, RIGHT, options->transpose_b);
    matching inner, outer = {.count = cols.count};
    GrB_Info info = match_axes(&inner, ours, theirs);
    if (info == GrB_SUCCESS && inner.found == 0 && ours.count > 0 && theirs.count > 0)
        info = weft_fail(GrB_DIMENSION_MISMATCH, "the %s of %s and the %s of %s have no name in common",
                         ours.word, ours.path, theirs.word, theirs.path);
    if (info == GrB_DIMENSION_MISMATCH)
        weft_fail(info, "%s; --transpose-a and --transpose-b choose the sides that meet", weft_last_error());
    if (info == GrB_SUCCESS) {
        cli_say(&job->report, "inner", "%s of A's %s %s are among B's %s %s, by %s",
                cli_count(inner.found).text, cli_count(ours.count).text, ours.word,
                cli_count(theirs.count).text, theirs.word, inner.by_name ? "name" : "position");
        info = rearrange(&m->Right, m->graphs[RIGHT]->matrix, options->transpose_b ? &outer : &inner,
                         options->transpose_b ? &inner : &outer);
    }
    weft_free(inner.places);
    return info;
}

static GrB_Info line_up_mask(GrB_Matrix *Mask, const multiplication *m, cli_job *job, int input, axis rows,
                             axis cols) {
    GrB_Info info;
    matching down = {0}, across = {0};
    WEFT_TRY(match_axes(&down, rows, axis_of(m, input, false)));
    WEFT_TRY(match_axes(&across, cols, axis_of(m, input, true)));
    if (m->graphs[input]->report.edges > 0 && (down.found == 0 || across.found == 0))
        cli_warn(job, "the %s of %s have no name in common with the product's",
                 down.found == 0 ? "rows" : "columns", m->paths[input]);
    WEFT_TRY(rearrange(Mask, m->graphs[input]->matrix, &down, &across));
done:
    weft_free(down.places);
    weft_free(across.places);
    return info;
}

/* With both --mask and --exclude, the one mask is their difference. */
static GrB_Info line_up_masks(multiplication *m, cli_job *job, axis rows, axis cols) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Matrix Excluded = NULL;
    m->excludes = !m->paths[MASK];
    if (m->paths[MASK]) WEFT_TRY(line_up_mask(&m->Mask, m, job, MASK, rows, cols));
    if (m->paths[EXCLUDE])
        WEFT_TRY(line_up_mask(m->excludes ? &m->Mask : &Excluded, m, job, EXCLUDE, rows, cols));
    if (Excluded) WEFT_TRY(GrB_apply(m->Mask, Excluded, NULL, GxB_ONE_BOOL, m->Mask, GrB_DESC_RSC));
done:
    GrB_free(&Excluded);
    return info;
}

/* The diagonal is where a row and a column have the same position, so they must have the same name there. */
static GrB_Info check_diagonal(const cli_options *options, axis rows, axis cols) {
    if ((!options->upper && !options->no_diagonal) || (rows.numbered && cols.numbered)) return GrB_SUCCESS;
    matching match;
    GrB_Info info = match_axes(&match, rows, cols);
    if (info == GrB_SUCCESS && match.places)
        info = weft_fail(GrB_INVALID_VALUE, "--%s needs a product whose rows and columns have the same names",
                         options->upper ? "upper" : "no-diagonal");
    weft_free(match.places);
    return info;
}

/* ---- The product ---- */

static GrB_Info make_descriptor(multiplication *m, const cli_options *options) {
    GrB_Info info;
    WEFT_TRY(GrB_Descriptor_new(&m->desc));
    WEFT_TRY(GrB_Descriptor_set(m->desc, GrB_MASK, m->excludes ? GrB_COMP_STRUCTURE : GrB_STRUCTURE));
    if (options->transpose_a) WEFT_TRY(GrB_Descriptor_set(m->desc, GrB_INP0, GrB_TRAN));
    if (options->transpose_b) WEFT_TRY(GrB_Descriptor_set(m->desc, GrB_INP1, GrB_TRAN));
done:
    return info;
}

static GrB_Info multiply(cli_job *job, void *context) {
    multiplication *m = context;
    const cli_options *options = job->options;
    weft_stream_options how = {.filter = {.drop_diagonal = options->no_diagonal,
                                          .has_min_value = cli_given(options, "min-weight"),
                                          .min_value = options->min_weight,
                                          .top_k = options->top_k,
                                          .min_count = options->min_count,
                                          .upper = options->upper},
                               .num_chunks = options->num_chunks,
                               .mask = m->Mask};
    GrB_Info info;
    m->product = cli_product_of_trial(job);
    if (job->trial > 0) WEFT_TRY(weft_matrix_forget(m->Right));
    WEFT_TRY(weft_mxm_stream(cli_take_chunk, &m->product, m->semiring, job->graph->matrix, m->Right, &how,
                             m->desc));
done:
    return info;
}

static GrB_Info is_finite(bool *finite, GrB_Matrix A) {
    GrB_Info info;
    double least, most;
    WEFT_TRY(GrB_reduce(&least, NULL, GrB_MIN_MONOID_FP64, A, NULL));
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, A, NULL));
    *finite = isfinite(least) && isfinite(most);
done:
    return info;
}

/* Finite weights give an infinity or NaN only by overflow, or by a division. */
static GrB_Info check_overflow(const multiplication *m, const cli_job *job) {
    if (isfinite(m->product.tally.real_sum) || multiplies_by(job->options, "div")) return GrB_SUCCESS;
    GrB_Info info;
    bool left, right;
    WEFT_TRY(is_finite(&left, job->graph->matrix));
    WEFT_TRY(is_finite(&right, m->Right));
    if (left && right)
        info = weft_fail(GrB_INVALID_VALUE, "the product overflows a double; scale the weights down");
done:
    return info;
}

static GrB_Info run_multiply(cli_job *job) {
    GrB_Info info;
    const cli_options *options = job->options;
    const char *name = options->semiring ? options->semiring : "plus_times";
    multiplication m = {.paths = {options->input, options->second_input, options->mask, options->exclude}};
    WEFT_TRY(
        weft_semiring_parse(&m.semiring, name, GrB_FP64)); /* a misspelling should not wait for the loading */
    WEFT_TRY(load_inputs(&m, job));
    /* Patterns give whole numbers, which only a product of all terms could take past 2^63. */
    m.counts = !m.graphs[LEFT]->report.weighted && !m.graphs[RIGHT]->report.weighted &&
               strncasecmp(name, "times", 5) != 0;
    if (m.counts) WEFT_TRY(weft_semiring_parse(&m.semiring, name, GrB_INT64));

    double began = cli_now();
    axis rows = axis_of(&m, LEFT, options->transpose_a), cols = axis_of(&m, RIGHT, !options->transpose_b);
    WEFT_TRY(check_diagonal(options, rows, cols));
    WEFT_TRY(line_up_right(&m, job, cols));
    WEFT_TRY(line_up_masks(&m, job, rows, cols));
    WEFT_TRY(make_descriptor(&m, options));
    for (int input = RIGHT; input < INPUTS; input++)
        if (m.graphs[input] && m.graphs[input] != job->graph) GrB_free(&m.graphs[input]->matrix);
    job->seconds.prepare = cli_now() - began;

    if (job->output)
        WEFT_TRY(weft_output_begin_matrix(
            job->output, m.counts ? GrB_INT64 : GrB_FP64, rows.count, cols.count,
            &(weft_write_options){.row_names = rows.names, .col_names = cols.names}));
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, multiply, &m));
    job->seconds.run -= job->seconds.write; /* the last trial wrote as it went */
    WEFT_TRY(check_overflow(&m, job));
    cli_put(&job->report, "rows", cli_json_count(rows.count));
    cli_put(&job->report, "columns", cli_json_count(cols.count));
    cli_say(&job->report, "product", "%s x %s, over %s", cli_count(rows.count).text,
            cli_count(cols.count).text, name);
    cli_report_tally(job, m.counts, &m.product.tally);
done:
    GrB_free(&m.Right);
    GrB_free(&m.Mask);
    GrB_free(&m.desc);
    job->second_graph = is_first_use(&m, RIGHT) ? m.graphs[RIGHT] : NULL; /* the output borrows its names */
    for (int input = EXCLUDE; input > RIGHT; input--)
        if (is_first_use(&m, input)) weft_graph_free(&m.graphs[input]);
    return info;
}

const cli_command cli_multiply = {
    .name = "multiply",
    .purpose = "Multiply two matrices, keeping only the entries that are wanted",
    .details = "A's columns meet B's rows: by name for edge lists, and by position for matrices.\n"
               "The pairs of --mask and --exclude are matched with the product's in the same way.\n"
               "The result is formed in chunks that fit --memory, and is never held whole.\n"
               "-o writes the columns 'source target weight'.\n\n"
               "A semiring is SUM_PRODUCT, with a sum of plus, times, min, max or any, and a\n"
               "product of times, plus, minus, div, min, max, first, second, pair or land.",
    .examples = "ratings.csv similar.csv --exclude ratings.csv --top-k 10 -o unseen.csv\n"
                "names.mtx register.mtx --transpose-b --min-weight 0.5 --top-k 5 -o matches.tsv\n"
                "roads.mtx roads.mtx --semiring min_plus -o two-hops.mtx",
    .options = "transpose-a transpose-b semiring mask exclude unweighted min-weight min-count top-k upper "
               "no-diagonal num-chunks",
    .input = CLI_INPUT_BIPARTITE,
    .two_inputs = true,
    .run = run_multiply,
};

/* The picture of `info --plot`: the sparsity pattern and the degree distribution, as SVG. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/info.h"

enum { WIDTH = 1020, HEIGHT = 550, TOP = 90, PANEL = 400, PATTERN_LEFT = 90, DEGREES_LEFT = 590 };
enum { MAX_CELLS = 200, SHADES = 8, MAX_TITLE = 90 };

static const char BLUE[] = "#1f5fa8", ORANGE[] = "#d9730d";

static void label(FILE *svg, double x, double y, const char *anchor, const char *text) {
    fprintf(svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, text);
}

static void frame(FILE *svg, int left, const char *heading, const char *across, const char *down) {
    fprintf(svg, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#555\"/>\n", left,
            TOP, PANEL, PANEL);
    fprintf(svg, "<text x=\"%d\" y=\"%d\" font-size=\"14\" font-weight=\"bold\">%s</text>\n", left, TOP - 12,
            heading);
    label(svg, left + PANEL / 2.0, TOP + PANEL + 40, "middle", across);
    fprintf(svg, "<text transform=\"translate(%d %d) rotate(-90)\" text-anchor=\"middle\">%s</text>\n",
            left - 52, TOP + PANEL / 2, down);
}

/* The title is the user's text: it is escaped, and keeps its end if it is too long. */
static void draw_title(FILE *svg, const char *title) {
    size_t size = strlen(title);
    fprintf(svg, "<text x=\"%d\" y=\"32\" font-size=\"16\" font-weight=\"bold\">%s", PATTERN_LEFT,
            size > MAX_TITLE ? "..." : "");
    if (size > MAX_TITLE) title += size - MAX_TITLE;
    while (*title) {
        int length = cli_printable_length(title);
        if (!length)
            fputc('?', svg);
        else if (strchr("<>&\"'", *title))
            fprintf(svg, "&#%d;", *title);
        else
            fwrite(title, 1, length, svg);
        title += length ? length : 1;
    }
    fputs("</text>\n", svg);
}

/* ---- The sparsity pattern ---- */

static int cells_for(GrB_Index size) {
    return size > MAX_CELLS ? MAX_CELLS : size > 0 ? (int)size : 1;
}

static int cell_of(GrB_Index index, GrB_Index size) {
    return size > MAX_CELLS ? (int)fmin((double)index / (double)size * MAX_CELLS, MAX_CELLS - 1) : (int)index;
}

/* One path for each shade keeps the file small. Shades follow the logarithm of a cell's entries. */
static void draw_cells(FILE *svg, const uint64_t *entries, int down, int across) {
    uint64_t fullest = 1;
    for (int c = 0; c < down * across; c++)
        if (entries[c] > fullest) fullest = entries[c];
    fprintf(
        svg,
        "<g transform=\"translate(%d %d) scale(%.5f %.5f)\" fill=\"%s\" shape-rendering=\"crispEdges\">\n",
        PATTERN_LEFT, TOP, (double)PANEL / across, (double)PANEL / down, BLUE);
    for (int shade = 1; shade <= SHADES; shade++) {
        fprintf(svg, "<path fill-opacity=\"%.2f\" d=\"M0 0", 0.1 + 0.9 * shade / SHADES);
        for (int c = 0; c < down * across; c++)
            if ((int)ceil(SHADES * (log1p((double)entries[c]) / log1p((double)fullest))) == shade)
                fprintf(svg, "M%d %dh1v1h-1z", c % across, c / across);
        fputs("\"/>\n", svg);
    }
    fputs("</g>\n", svg);
    if (fullest == 1) return;
    fprintf(svg, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">darkest cell: %s entries</text>\n",
            PATTERN_LEFT + PANEL, TOP - 12, cli_count(fullest).text);
}

static GrB_Info draw_pattern(FILE *svg, const cli_positions *at) {
    int down = cells_for(at->nrows), across = cells_for(at->ncols);
    uint64_t *entries = calloc((size_t)down * across, sizeof *entries);
    if (!entries) return GrB_OUT_OF_MEMORY;
    for (GrB_Index p = 0; p < at->count; p++)
        entries[cell_of(at->rows[p], at->nrows) * across + cell_of(at->cols[p], at->ncols)]++;
    draw_cells(svg, entries, down, across);
    free(entries);

    frame(svg, PATTERN_LEFT, "Sparsity pattern", "column", "row");
    if (!at->nrows || !at->ncols) return GrB_SUCCESS;
    label(svg, PATTERN_LEFT - 6, TOP + 10, "end", "1");
    label(svg, PATTERN_LEFT - 6, TOP + PANEL, "end", cli_count(at->nrows).text);
    label(svg, PATTERN_LEFT, TOP + PANEL + 18, "start", "1");
    label(svg, PATTERN_LEFT + PANEL, TOP + PANEL + 18, "end", cli_count(at->ncols).text);
    return GrB_SUCCESS;
}

/* ---- The degree distribution, on logarithmic axes ---- */

/* The distance from the axes' corner, with a margin so that no point lies on the frame. */
static double along(double value, int decades) {
    return PANEL * (0.04 + 0.92 * log10(value) / decades);
}

/* "1", "10", "100", "1k", "10k" and so on. */
static cli_words power_of_ten(int exponent) {
    cli_words words;
    snprintf(words.text, sizeof words.text, "%.*s%.*s", 1 + exponent % 3, "100", exponent >= 3,
             &" kMGTPE"[exponent / 3]);
    return words;
}

static void draw_grid(FILE *svg, int across, int up) {
    for (int d = 0; d <= across; d++) {
        double x = DEGREES_LEFT + along(pow(10, d), across);
        fprintf(svg, "<path d=\"M%.1f %dv%d\" stroke=\"#ddd\"/>\n", x, TOP, PANEL);
        label(svg, x, TOP + PANEL + 18, "middle", power_of_ten(d).text);
    }
    for (int d = 0; d <= up; d++) {
        double y = TOP + PANEL - along(pow(10, d), up);
        fprintf(svg, "<path d=\"M%d %.1fh%d\" stroke=\"#ddd\"/>\n", DEGREES_LEFT, y, PANEL);
        label(svg, DEGREES_LEFT - 6, y + 4, "end", power_of_ten(d).text);
    }
}

static void draw_point(FILE *svg, double x, double y, int side) {
    fprintf(svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\" fill-opacity=\"0.65\"/>\n", x, y,
            side ? ORANGE : BLUE);
}

static void draw_degrees(FILE *svg, const cli_distribution *sides, int count) {
    double largest = 10, commonest = 10;
    for (int s = 0; s < count; s++)
        for (GrB_Index i = 0; i < sides[s].counts.count; i++) {
            largest = fmax(largest, (double)sides[s].counts.indices[i]);
            commonest = fmax(commonest, sides[s].counts.values[i]);
        }
    int across = (int)ceil(log10(largest)), up = (int)ceil(log10(commonest));
    draw_grid(svg, across, up);
    for (int s = 0; s < count; s++) {
        const cli_entries *counts = &sides[s].counts;
        for (GrB_Index i = 0; i < counts->count; i++)
            draw_point(svg, DEGREES_LEFT + along((double)counts->indices[i], across),
                       TOP + PANEL - along(counts->values[i], up), s);
        if (count == 1) break;
        draw_point(svg, DEGREES_LEFT + PANEL - 190 + 105 * s, TOP - 16, s);
        label(svg, DEGREES_LEFT + PANEL - 182 + 105 * s, TOP - 12, "start", sides[s].name);
    }
    frame(svg, DEGREES_LEFT, "Degree distribution", "degree", "vertices");
}

GrB_Info cli_plot(weft_output *output, const char *title, const cli_positions *pattern,
                  const cli_distribution *distributions, int count) {
    char *text = NULL;
    size_t size = 0;
    FILE *svg = open_memstream(&text, &size);
    if (!svg) return weft_fail(GrB_OUT_OF_MEMORY, "out of memory for the plot");
    fprintf(svg,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
            "font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            WIDTH, HEIGHT, WIDTH, HEIGHT);
    draw_title(svg, title);
    fprintf(svg, "<text x=\"%d\" y=\"52\">%s x %s, %s</text>\n", PATTERN_LEFT, cli_count(pattern->nrows).text,
            cli_count(pattern->ncols).text, cli_things(pattern->count, "entry", "entries").text);
    bool drawn = draw_pattern(svg, pattern) == GrB_SUCCESS;
    draw_degrees(svg, distributions, count);
    fputs("</svg>\n", svg);
    drawn = !ferror(svg) && drawn;
    drawn = fclose(svg) == 0 && drawn;
    GrB_Info info = drawn ? weft_output_bytes(output, text, size)
                          : weft_fail(GrB_OUT_OF_MEMORY, "out of memory for the plot");
    free(text);
    return info;
}

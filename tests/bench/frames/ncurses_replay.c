/* The ncurses side of frames.py.
   Input: "cols rows"; then for each frame, "R row" and "S fg bg attributes text" lines, and "F row col" to show it.
   Output: the terminal's bytes, and on standard error "index bytes nanoseconds" for each doupdate. */
#define _GNU_SOURCE
#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static char captured[1 << 22];
static size_t captured_length;
static int terminal_fd = -1;

/* Stands in for the C library's write, so that ncurses writes to memory and no I/O is timed. */
ssize_t write(int fd, const void *bytes, size_t length) {
    if (fd != terminal_fd) return syscall(SYS_write, fd, bytes, length);
    if (length > sizeof captured - captured_length) abort();
    memcpy(captured + captured_length, bytes, length);
    captured_length += length;
    return length;
}

static long long cpu_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static short pair_for(int foreground, int background) {
    static short pairs[257][257], count;
    short *pair = &pairs[foreground + 1][background + 1];
    if (!*pair && (foreground >= 0 || background >= 0)) init_pair(*pair = ++count, foreground, background);
    return *pair;
}

/* Gives ncurses every optimisation it has. */
static int start_terminal(const char *cols, const char *rows) {
    setenv("COLUMNS", cols, 1);
    setenv("LINES", rows, 1);
    FILE *out = fopen("/dev/null", "w");
    terminal_fd = fileno(out);
    if (!setlocale(LC_ALL, "C.UTF-8") || !newterm("xterm-256color", out, fopen("/dev/null", "r"))) return 0;
    start_color();
    use_default_colors();
    nonl();
    noecho();
    typeahead(-1);
    idlok(stdscr, TRUE);
    idcok(stdscr, TRUE);
    return 1;
}

static void show_frame(int index) {
    wnoutrefresh(stdscr);
    long long start = cpu_nanoseconds();
    doupdate();
    long long spent = cpu_nanoseconds() - start;
    fwrite(captured, 1, captured_length, stdout);
    fprintf(stderr, "%d %zu %lld\n", index, captured_length, spent);
    captured_length = 0;
    attr_set(0, 0, NULL);
    erase();
}

int main(void) {
    static char line[1 << 16];
    char cols[8], rows[8];
    if (scanf("%7s %7s ", cols, rows) != 2 || !start_terminal(cols, rows)) return 2;
    for (int index = 0; fgets(line, sizeof line, stdin);) {
        int row, col, foreground, background, bits, parsed;
        line[strcspn(line, "\n")] = 0;
        if (sscanf(line, "R %d", &row) == 1) {
            move(row, 0);
        } else if (sscanf(line, "S %d %d %d%n", &foreground, &background, &bits, &parsed) == 3) {
            attr_t attributes = (bits & 1 ? A_BOLD : 0) | (bits & 2 ? A_UNDERLINE : 0) | (bits & 4 ? A_REVERSE : 0);
            attr_set(attributes, pair_for(foreground, background), NULL);
            addstr(line + parsed + 1);
        } else if (sscanf(line, "F %d %d", &row, &col) == 2) {
            move(row, col);
            show_frame(index++);
        }
    }
    return 0;
}

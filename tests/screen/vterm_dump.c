/* A libvterm terminal on a pipe. usage: vterm_dump COLS ROWS
   Reads "LENGTH\n" and that many bytes, again and again. After each, writes the cursor as "col row" and then a
   line for each cell: "foreground background attributes code-point...". A colour is -1, an index, or 2^24 + RGB. */
#include <stdio.h>
#include <stdlib.h>
#include <vterm.h>

static int number_of(VTermColor color) {
    if (VTERM_COLOR_IS_DEFAULT_FG(&color) || VTERM_COLOR_IS_DEFAULT_BG(&color)) return -1;
    if (VTERM_COLOR_IS_INDEXED(&color)) return color.indexed.idx;
    return 1 << 24 | color.rgb.red << 16 | color.rgb.green << 8 | color.rgb.blue;
}

int main(int argc, char **argv) {
    static char bytes[1 << 20];
    if (argc != 3) return 2;
    int cols = atoi(argv[1]), rows = atoi(argv[2]);
    VTerm *terminal = vterm_new(rows, cols);
    vterm_set_utf8(terminal, 1);
    VTermScreen *screen = vterm_obtain_screen(terminal);
    vterm_screen_reset(screen, 1);
    for (size_t length; scanf("%zu", &length) == 1 && getchar() == '\n'; fflush(stdout)) {
        if (length > sizeof bytes || fread(bytes, 1, length, stdin) != length) return 2;
        vterm_input_write(terminal, bytes, length);
        VTermPos at;
        vterm_state_get_cursorpos(vterm_obtain_state(terminal), &at);
        printf("%d %d\n", at.col, at.row);
        for (at.row = 0; at.row < rows; at.row++)
            for (at.col = 0; at.col < cols; at.col++) {
                VTermScreenCell cell;
                vterm_screen_get_cell(screen, at, &cell);
                printf("%d %d %d", number_of(cell.fg), number_of(cell.bg),
                       cell.attrs.bold | cell.attrs.italic << 1 | !!cell.attrs.underline << 2 | cell.attrs.blink << 3
                           | cell.attrs.reverse << 4 | cell.attrs.strike << 5);
                for (int i = 0; i < VTERM_MAX_CHARS_PER_CELL && cell.chars[i]; i++) {
                    printf(" %d", (int)cell.chars[i]);
                    if (cell.chars[i] == (uint32_t)-1) break;
                }
                putchar('\n');
            }
    }
    return 0;
}

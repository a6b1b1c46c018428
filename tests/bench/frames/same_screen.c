/* The judge of frames.py: two libvterm terminals that must look alike after every frame.
   usage: same_screen COLS ROWS. Each frame on standard input is "WANTED_LENGTH SENT_LENGTH\n" and then both runs of
   bytes. At the first difference it prints the place and exits with 1. */
#include <stdio.h>
#include <stdlib.h>
#include <vterm.h>

#define RIGHT_HALF ((uint32_t)-1)

static VTerm *new_terminal(int rows, int cols) {
    VTerm *terminal = vterm_new(rows, cols);
    VTermScreen *screen = vterm_obtain_screen(terminal);
    vterm_set_utf8(terminal, 1);
    vterm_screen_enable_altscreen(screen, 1);
    vterm_screen_reset(screen, 1);
    return terminal;
}

static void pass_on(VTerm *terminal, size_t length) {
    static char bytes[1 << 22];
    if (length > sizeof bytes || fread(bytes, 1, length, stdin) != length) exit(2);
    vterm_input_write(terminal, bytes, length);
}

static VTermScreenCell cell_of(VTerm *terminal, int row, int col) {
    VTermScreenCell cell;
    vterm_screen_get_cell(vterm_obtain_screen(terminal), (VTermPos){row, col}, &cell);
    if (!cell.chars[0]) cell.chars[0] = ' ';
    return cell;
}

static int look_alike(VTermScreenCell a, VTermScreenCell b) {
    if (a.chars[0] != b.chars[0]) return 0;
    if (a.chars[0] == RIGHT_HALF) return 1;
    int same_paper = vterm_color_is_equal(&a.bg, &b.bg) && a.attrs.reverse == b.attrs.reverse
                     && a.attrs.underline == b.attrs.underline;
    int same_ink = vterm_color_is_equal(&a.fg, &b.fg) && a.attrs.bold == b.attrs.bold;
    int ink_shows = a.chars[0] != ' ' || a.attrs.reverse || a.attrs.underline;
    return same_paper && (same_ink || !ink_shows);
}

static VTermPos cursor_of(VTerm *terminal) {
    VTermPos at;
    vterm_state_get_cursorpos(vterm_obtain_state(terminal), &at);
    return at;
}

/* Where a hidden cursor rests makes no difference. */
static int note_cursor_visibility(VTermProp property, VTermValue *value, void *is_visible) {
    if (property == VTERM_PROP_CURSORVISIBLE) *(int *)is_visible = value->boolean;
    return 1;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int cols = atoi(argv[1]), rows = atoi(argv[2]);
    VTerm *wanted = new_terminal(rows, cols), *sent = new_terminal(rows, cols);
    int cursor_shows = 1;
    VTermScreenCallbacks callbacks = {.settermprop = note_cursor_visibility};
    vterm_screen_set_callbacks(vterm_obtain_screen(wanted), &callbacks, &cursor_shows);
    size_t wanted_length, sent_length;
    for (int frame = 0; scanf("%zu %zu", &wanted_length, &sent_length) == 2 && getchar() == '\n'; frame++) {
        pass_on(wanted, wanted_length);
        pass_on(sent, sent_length);
        for (int row = 0; row < rows; row++)
            for (int col = 0; col < cols; col++)
                if (!look_alike(cell_of(wanted, row, col), cell_of(sent, row, col)))
                    return printf("frame %d, row %d, column %d", frame, row, col), 1;
        if (cursor_shows && vterm_pos_cmp(cursor_of(wanted), cursor_of(sent)))
            return printf("frame %d, cursor", frame), 1;
    }
    return 0;
}

/** Text that means something in HTML, SVG, DOT, CSV or a terminal. */
export const HOSTILE = `</script><img src=x onerror="document.title='owned'"> &amp; \\N \x1b[31m\x9b`;

/** The same for a file name, without what Windows forbids in one. */
export const HOSTILE_NAME = process.platform === 'win32' ? "=a,'&amp;'" : '=a,"<b>&amp;\x1b[2J';

export const HOSTILE_PROGRAM = `# ${HOSTILE}
x = ""
def f(name):
    x = '''${HOSTILE}'''  # ${HOSTILE}
    assert False, x
spawn f('''${HOSTILE}''')
`;

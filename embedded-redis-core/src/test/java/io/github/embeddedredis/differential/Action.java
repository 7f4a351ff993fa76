package io.github.embeddedredis.differential;

import java.util.List;

/**
 * What one line of the grammar wrote. Its commands stay together, since one may be what makes the next comparable.
 *
 * @param delicate whether its arguments must stay in their places
 */
record Action(List<Command> commands, boolean delicate) {}

/** Gates: checks that the operator configures, which an upload must pass before its commit. */
@NullMarked
package dev.partwise.hook.gate;

import org.jspecify.annotations.NullMarked;

/** What operators see and choose: the back ends, probes, metrics and the API's description. */
@NullMarked
package dev.partwise.ops;

import org.jspecify.annotations.NullMarked;

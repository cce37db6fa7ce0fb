/** The one way in, its plain routes, and the interfaces by which later packages join the commit. */
@NullMarked
package dev.partwise.upload.commit;

import org.jspecify.annotations.NullMarked;

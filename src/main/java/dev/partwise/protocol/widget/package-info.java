/** The protocols of upload widgets: Dropzone, Resumable.js, Flow.js and FilePond. */
@NullMarked
package dev.partwise.protocol.widget;

import org.jspecify.annotations.NullMarked;

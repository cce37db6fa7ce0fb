/** What the commands share: opening the storage, checked copies and progress. */
@NullMarked
package dev.partwise.ops.maintenance;

import org.jspecify.annotations.NullMarked;

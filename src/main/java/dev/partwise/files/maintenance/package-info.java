/** What backups, checks, recovery and the other commands read and change in the tables of files. */
@NullMarked
package dev.partwise.files.maintenance;

import org.jspecify.annotations.NullMarked;

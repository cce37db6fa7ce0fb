/** What every page shares: its security policy, its links and how it shows sizes and times. */
@NullMarked
package dev.partwise.page;

import org.jspecify.annotations.NullMarked;

/** The API and the pages for accounts and tokens. */
@NullMarked
package dev.partwise.accounts.web;

import org.jspecify.annotations.NullMarked;

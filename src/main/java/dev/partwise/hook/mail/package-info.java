/** Mail notifications about uploads through request links. */
@NullMarked
package dev.partwise.hook.mail;

import org.jspecify.annotations.NullMarked;

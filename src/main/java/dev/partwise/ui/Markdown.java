package dev.partwise.ui;

import dev.partwise.platform.error.ErrorCode;
import dev.partwise.platform.error.Problem;
import dev.partwise.platform.io.Memory;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.commonmark.Extension;
import org.commonmark.ext.gfm.strikethrough.StrikethroughExtension;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.ext.task.list.items.TaskListItemsExtension;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.IndentedCodeBlock;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;
import org.jspecify.annotations.Nullable;

/** Turns a user's Markdown into HTML that runs nothing and loads nothing. HTML in it stays text. */
final class Markdown {
    static final int MOST_CHARACTERS = 250_000;

    /** A reference link repeats its URL at every use, so the HTML needs a limit of its own. */
    private static final int MOST_HTML = 2_000_000;

    /** Parsing time can be quadratic in the number of brackets. */
    private static final int MOST_BRACKETS = 20_000;

    private static final int MOST_CELLS = 50_000;
    private static final int DEEPEST = 40;

    /** The memory for a character as text and as HTML, and for a punctuation mark that may begin a node. */
    private static final int PER_CHARACTER = 20;

    private static final int PER_NODE = 400;

    private static final Pattern EXTERNAL = Pattern.compile("(?i)https?://|mailto:");

    /** Settings for a site generator. Read as Markdown, their closing line would make them a heading. */
    private static final Pattern FRONT_MATTER =
            Pattern.compile("(?s)---[ \\t]*+\\n(?=[\\w\"'#][^\\n]*+\\n)(.*?\\n)(?:---|\\.\\.\\.)[ \\t]*+(?:\\n|$)");

    private static final List<Extension> EXTENSIONS =
            List.of(TablesExtension.create(), StrikethroughExtension.create(), TaskListItemsExtension.create());
    private static final Parser PARSER = Parser.builder()
            .extensions(EXTENSIONS)
            .maxOpenBlockParsers(DEEPEST)
            .maxInlineNesting(DEEPEST)
            .build();
    private static final HtmlRenderer RENDERER = HtmlRenderer.builder()
            .extensions(EXTENSIONS)
            .escapeHtml(true)
            .attributeProviderFactory(context -> (node, tag, attributes) -> adjust(tag, attributes))
            .build();

    private Markdown() {}

    /** Refuses with 413 what is over a limit. */
    static String html(String text) {
        if (text.length() > MOST_CHARACTERS
                || text.chars().filter(c -> c == '[').count() > MOST_BRACKETS) {
            throw tooLong();
        }
        long marks =
                text.chars().filter(c -> "\n*_~`[]<>|&\\!+-.)#".indexOf(c) >= 0).count();
        long cells = cells(text);
        if (cells > MOST_CELLS) {
            throw ErrorCode.TOO_LARGE.problem("Its tables are too large to format.");
        }
        Bounded html = new Bounded();
        try (Memory.Scope scope = Memory.current().scope()) {
            Memory.current().reserve((long) PER_CHARACTER * text.length() + PER_NODE * (marks + cells));
            Node document = parse(text);
            document.accept(new LinkSanitizer());
            RENDERER.render(document, html);
        } catch (Problem problem) {
            // The memory budget's own message is about uploads.
            throw problem.code() == ErrorCode.TOO_LARGE ? tooLong() : problem;
        }
        Memory.current().reserve((long) Memory.COPIES * html.text.length());
        return html.text.toString();
    }

    private static Node parse(String text) {
        Matcher front = FRONT_MATTER.matcher(text);
        if (!front.lookingAt() || !front.group(1).contains(":")) {
            return PARSER.parse(text);
        }
        IndentedCodeBlock settings = new IndentedCodeBlock();
        settings.setLiteral(front.group(1));
        Node document = PARSER.parse(text.substring(front.end()));
        document.prependChild(settings);
        return document;
    }

    static Problem tooLong() {
        return ErrorCode.TOO_LARGE.problem("It is too long to format.");
    }

    /** An upper bound on the cells of all tables. The parser pads short rows, and limits only each single table. */
    private static long cells(String text) {
        long cells = 0;
        long columns = 0;
        for (String line : text.split("\n", -1)) {
            if (consistsOf(line, " \t")) {
                columns = 0;
            } else if (line.contains("|") && consistsOf(line, " \t>|:-")) {
                columns = Math.max(columns, line.chars().filter(c -> c == '|').count() + 1);
            }
            cells += columns;
        }
        return cells;
    }

    private static boolean consistsOf(String line, String characters) {
        return line.chars().allMatch(c -> characters.indexOf(c) >= 0);
    }

    private static void adjust(String tag, Map<String, String> attributes) {
        switch (tag) {
            case "a" -> attributes.put("rel", "nofollow noreferrer");
            case "code" -> attributes.remove("class");
            case "input" -> attributes.put("aria-label", "Done");
            // A table may scroll, so the keyboard must be able to focus it.
            case "table" -> attributes.put("tabindex", "0");
            default -> {}
        }
    }

    /** Keeps only web and mail links, and turns each image into a link. */
    private static final class LinkSanitizer extends AbstractVisitor {
        private boolean linked;

        /** The file's name is the page's first heading. */
        @Override
        public void visit(Heading heading) {
            heading.setLevel(Math.min(6, heading.getLevel() + 1));
            visitChildren(heading);
        }

        @Override
        public void visit(Link link) {
            replace(link, link.getDestination(), link.getTitle());
        }

        @Override
        public void visit(Image image) {
            image.prependChild(new Text(image.getFirstChild() == null ? "[Picture" : "[Picture: "));
            image.appendChild(new Text("]"));
            replace(image, image.getDestination(), image.getTitle());
        }

        private void replace(Node node, String url, @Nullable String title) {
            boolean within = linked;
            Link link = !within && EXTERNAL.matcher(url).lookingAt() ? new Link(url, title) : null;
            linked = within || link != null;
            visitChildren(node);
            linked = within;
            Consumer<Node> move = node::insertBefore;
            if (link != null) {
                node.insertBefore(link);
                move = link::appendChild;
            }
            while (node.getFirstChild() != null) {
                move.accept(node.getFirstChild());
            }
            node.unlink();
        }
    }

    private static final class Bounded implements Appendable {
        private final StringBuilder text = new StringBuilder();

        @Override
        public Appendable append(CharSequence more) {
            if (text.length() + more.length() > MOST_HTML) {
                throw tooLong();
            }
            Memory.current().reserve((long) Memory.COPIES * more.length());
            text.append(more);
            return this;
        }

        @Override
        public Appendable append(CharSequence more, int start, int end) {
            return append(more.subSequence(start, end));
        }

        @Override
        public Appendable append(char more) {
            return append(String.valueOf(more));
        }
    }
}

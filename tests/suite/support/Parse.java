import java.io.*;
import java.util.*;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.tool.Grammar;

/**
 * Parses with ANTLR's own interpreter. A line of input is a grammar file, a rule, and either
 * "text" and a text or "tokens" and their names, parted by tabs. A line of output is "rejected",
 * or the tokens that the parser looked at, and each node as rule:start:end.
 */
public class Parse {
    static long looks;

    static void walk(ParserRuleContext node, Grammar grammar, int length, StringBuilder out) {
        Deque<ParserRuleContext> pending = new ArrayDeque<>(List.of(node));
        while (!pending.isEmpty()) {
            ParserRuleContext next = pending.pop();
            int start = Math.min(next.start.getTokenIndex(), length);
            int end = next.stop == null ? start : Math.min(next.stop.getTokenIndex() + 1, length);
            out.append(" " + grammar.getRule(next.getRuleIndex()).name + ":" + start + ":" + Math.max(start, end));
            pending.addAll(next.getRuleContexts(ParserRuleContext.class));
        }
    }

        /** A word is a literal or a token, which may have been renamed. */
    static int type(Grammar grammar, String word) {
        for (String name : List.of(word, "'" + word + "'", word + "_")) {
            if (grammar.getTokenType(name) != Token.INVALID_TYPE) return grammar.getTokenType(name);
        }
        return Token.INVALID_TYPE;
    }

    public static void main(String[] args) throws IOException {
        Map<String, Grammar> grammars = new HashMap<>();
        Map<String, ParserInterpreter> parsers = new HashMap<>();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line; (line = in.readLine()) != null; ) {
            String[] fields = line.split("\t", -1);
            Grammar grammar = grammars.computeIfAbsent(fields[0], Grammar::load);
            if (grammar.tool.getNumErrors() > 0) System.exit(1);
            List<Token> tokens = new ArrayList<>();
            if (fields[2].equals("text")) {
                tokens.addAll(grammar.createLexerInterpreter(CharStreams.fromString(fields[3])).getAllTokens());
            } else {
                for (int i = 3; i < fields.length; i++) tokens.add(new CommonToken(type(grammar, fields[i]), fields[i]));
            }
            CommonTokenStream stream = new CommonTokenStream(new ListTokenSource(tokens)) {
                @Override public void consume() { looks++; super.consume(); }
            };
            ParserInterpreter parser = parsers.computeIfAbsent(fields[0], file -> grammar.createParserInterpreter(stream));
            parser.setTokenStream(stream);
            parser.removeErrorListeners();
            parser.setErrorHandler(new BailErrorStrategy());
            looks = 0;
            try {
                ParserRuleContext tree = parser.parse(grammar.getRule(fields[1]).index);
                StringBuilder out = new StringBuilder("" + looks);
                walk(tree, grammar, tokens.size(), out);
                System.out.println(out);
            } catch (ParseCancellationException rejected) {
                System.out.println("rejected");
            }
        }
    }
}

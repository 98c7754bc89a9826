import java.lang.reflect.Field;
import java.net.*;
import java.nio.file.*;
import java.util.*;
import javax.tools.*;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.tool.*;

/**
 * Generates, compiles and runs ANTLR's parser for the grammar in each folder that is named. An
 * answer is a line such as "accepted (A 1 2) [AltA:0-2, la:0-0]": the value, the trace, and each
 * label with the tokens that it covers. See Tool::run in judge.rs for the files.
 */
public class Driver {
    static boolean generate(String folder) throws Exception {
        org.antlr.v4.Tool tool = new org.antlr.v4.Tool(new String[] {
            "-no-listener", "-encoding", "UTF-8", "-package", folder, folder + "/G.g4"});
        StringBuilder errors = new StringBuilder();
        tool.addListener(new ANTLRToolListener() {
            public void info(String message) {}
            public void warning(ANTLRMessage message) {}
            public void error(ANTLRMessage message) {
                errors.append(tool.errMgr.getMessageTemplate(message).render() + "\n");
            }
        });
        try {
            tool.processGrammarsOnCommandLine();
        } catch (RuntimeException | StackOverflowError crash) {
            errors.append(crash);
        }
        if (errors.length() > 0) Files.writeString(Path.of(folder, "refused"), errors);
        return errors.length() == 0;
    }

    /** Compiles all parsers at once. One error stops them all, so it tries again without that one. */
    static void compile(List<String> folders) throws Exception {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        StandardJavaFileManager files = compiler.getStandardFileManager(null, null, null);
        List<String> options = List.of("-proc:none", "-g:none", "-Xmaxerrs", "100000", "-XDstringConcat=inline");
        while (!folders.isEmpty()) {
            DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
            String[] names = folders.stream().map(it -> it + "/GParser.java").toArray(String[]::new);
            if (compiler.getTask(null, files, found, options, null, files.getJavaFileObjects(names)).call()) return;
            for (Diagnostic<? extends JavaFileObject> error : found.getDiagnostics()) {
                if (error.getKind() != Diagnostic.Kind.ERROR) continue;
                String folder = Path.of(error.getSource().toUri()).getParent().getFileName().toString();
                if (folders.remove(folder)) Files.writeString(Path.of(folder, "refused"), error.toString());
            }
        }
    }

    static String extent(Object labelled) {
        if (labelled instanceof Token token) return token.getTokenIndex() + "-" + token.getTokenIndex();
        ParserRuleContext node = (ParserRuleContext) labelled;
        int start = node.start.getTokenIndex(), stop = node.stop == null ? -1 : node.stop.getTokenIndex();
        return stop < start ? "empty" : start + "-" + stop;
    }

    /** Only the author's own labels count. They are spelt like "AltB" and "lb". */
    static void labels(ParserRuleContext node, Set<String> found) throws Exception {
        String name = node.getClass().getSimpleName().replace("Context", "");
        if (name.matches("Alt[A-Z]x*")) found.add(name + ":" + extent(node));
        for (Field field : node.getClass().getDeclaredFields()) {
            Object value = field.getName().matches("l[a-z]") ? field.get(node) : null;
            if (value == null) continue;
            for (Object each : value instanceof List<?> list ? list : List.of(value)) {
                found.add(field.getName() + ":" + extent(each));
            }
        }
        for (ParserRuleContext child : node.getRuleContexts(ParserRuleContext.class)) labels(child, found);
    }

    static String answer(Class<?> type, String input) throws Exception {
        Vocabulary vocabulary = (Vocabulary) type.getField("VOCABULARY").get(null);
        List<Token> tokens = new ArrayList<>();
        for (char letter : input.toCharArray()) {
            String name = Character.isDigit(letter) ? "NUM" : "'" + letter + "'";
            int number = vocabulary.getMaxTokenType();
            while (number > 0 && !vocabulary.getDisplayName(number).equals(name)) number--;
            if (number == 0) return "rejected";
            tokens.add(new CommonToken(number, "" + letter));
        }
        TokenStream stream = new CommonTokenStream(new ListTokenSource(tokens));
        Parser parser = (Parser) type.getConstructor(TokenStream.class).newInstance(stream);
        parser.removeErrorListeners();
        parser.setErrorHandler(new BailErrorStrategy());
        try {
            Set<String> found = new TreeSet<>();
            labels((ParserRuleContext) type.getMethod("top").invoke(parser), found);
            return "accepted " + type.getField("trace").get(parser) + " " + found;
        } catch (ReflectiveOperationException error) {
            return error.getCause() instanceof ParseCancellationException ? "rejected" : "failed with " + error.getCause();
        }
    }

    public static void main(String[] args) throws Exception {
        List<String> folders = new ArrayList<>();
        for (String folder : args) if (generate(folder)) folders.add(folder);
        compile(folders);
        ClassLoader loader = new URLClassLoader(new URL[] {Path.of("").toUri().toURL()});
        for (String folder : folders) {
            Class<?> type = loader.loadClass(folder + ".GParser");
            List<String> answers = new ArrayList<>();
            for (String input : Files.readAllLines(Path.of(folder, "inputs"))) answers.add(answer(type, input));
            Files.write(Path.of(folder, "answers"), answers);
            Files.writeString(Path.of(folder, "conflicts"), "0");
        }
    }
}

package io.github.embeddedredis.internal.config;

import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** The grammar of {@code redis-server}'s {@code --name value} arguments. */
final class CommandLine {
    static final String PLACE = "command line";

    private CommandLine() {}

    /** Returns the words of each option, as in a line of a file. The word after a name is its value even if it starts with two dashes. */
    static List<List<String>> options(List<String> arguments) {
        List<List<String>> options = new ArrayList<>();
        for (int i = 0; i < arguments.size(); ) {
            String option = arguments.get(i++);
            // Redis also takes a first name without its dashes.
            if (i == 1 && Parameters.find(option) != null) {
                option = "--" + option;
            }
            if (!option.startsWith("--")) {
                throw new ConfigError("", "unexpected argument '" + option + "'; options have the form --name value");
            }
            List<String> words = ConfigReader.split(option.substring(2));
            boolean bareSave = option.equalsIgnoreCase("--save")
                    && (i == arguments.size() || arguments.get(i).startsWith("--"));
            if (bareSave) {
                words.add("");
            }
            while (i < arguments.size()
                    && (words.size() == 1 || !arguments.get(i).startsWith("--"))) {
                words.add(Text.toWire(arguments.get(i++)));
            }
            options.add(words.isEmpty() ? List.of("") : words);
        }
        return options;
    }

    /** Shows which words were taken for an option's values, unless one of them may be a password. */
    static String describe(List<String> words) {
        if (Parameters.find(words.get(0)) == null) {
            return PLACE;
        }
        StringJoiner option = new StringJoiner(" ", PLACE + ", '", "'");
        for (int i = 0; i < words.size(); i++) {
            // A missing value makes the next option a value.
            String name = words.get(i).replaceFirst("(?s)^-*(\\S*).*", "$1");
            Parameter named = Parameters.find(name);
            if (Directive.isOne(name) || (named != null && named.has("secret"))) {
                return PLACE;
            }
            option.add(Text.fromWire(i == 0 ? words.get(i) : '"' + words.get(i) + '"'));
        }
        return option.toString();
    }
}

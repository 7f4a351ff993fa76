package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.regex.Pattern;

/** A rule that cannot be applied. The message is the bare reason, since the rule may hold a password. */
public final class RuleError extends RuntimeException {
    static final String UNKNOWN_NAME = "Unknown command or category name in ACL";
    static final String UNMATCHED = "Unmatched parenthesis in selector definition";
    private static final long serialVersionUID = 1L;

    private final String reason;
    private final transient String rule;

    RuleError(String reason) {
        this(reason, "");
    }

    RuleError(String reason, String rule) {
        super(reason, null, false, false);
        this.reason = reason;
        this.rule = rule;
    }

    static RuleError syntax() {
        return new RuleError("Syntax error");
    }

    String reason() {
        return reason;
    }

    /** Returns the rule, unless a word of it sets or removes a password. */
    String redactedRule() {
        return Pattern.compile("(^|[\\s(\"'])[<>#!]").matcher(rule).find() ? "(redacted)" : rule;
    }

    /** Returns the error of {@code ACL SETUSER}. */
    public String reply(boolean redacted) {
        String shown = Text.quoted(Slice.of(redacted ? redactedRule() : rule));
        return reason.equals(UNMATCHED)
                ? "Unmatched parenthesis in acl selector starting at '" + shown + "'."
                : "Error in ACL SETUSER modifier '" + shown + "': " + reason;
    }
}

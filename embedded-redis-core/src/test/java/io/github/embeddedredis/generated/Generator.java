package io.github.embeddedredis.generated;

/** Writes Lua programs for {@code GeneratedScriptsTest}. */
public interface Generator {
    /**
     * What every program can use. {@code out(...)} adds one entry to the reply, which shows its values exactly, and
     * tables in the order of {@code pairs}. {@code try(f, ...)} does that with the results or the error of a call. The
     * sign of not-a-number is left out, since it is the processor's choice.
     */
    String PRELUDE = """
            local trace = {}
            local function show(v, depth)
              local kind = type(v)
              if kind == 'number' then return v ~= v and 'nan' or string.format('%.17g', v) end
              if kind == 'string' then return '"' .. v:gsub('%-nan', 'nan') .. '"' end
              if kind == 'nil' or kind == 'boolean' then return tostring(v) end
              if kind ~= 'table' or depth > 4 then return kind end
              local parts = {}
              for k, e in pairs(v) do parts[#parts + 1] = show(k, depth + 1) .. '=' .. show(e, depth + 1) end
              return '{' .. table.concat(parts, ',') .. '}'
            end
            local function out(...)
              local values = {...}
              for i = 1, select('#', ...) do values[i] = show(values[i], 1) end
              trace[#trace + 1] = table.concat(values, ' ')
            end
            local function try(...) out(pcall(...)) end
            """.replace('\n', ' ');

    /** Returns statements, with one character for each byte. Their first line is line 1 of the script. */
    String body(Dice dice);

    static String script(String body) {
        return PRELUDE + "try(function(...) " + body + "\nend) return trace";
    }
}

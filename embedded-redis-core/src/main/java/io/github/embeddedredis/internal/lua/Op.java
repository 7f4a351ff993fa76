package io.github.embeddedredis.internal.lua;

/**
 * The instructions. Each is four ints: the operation, and its operands A, B and C. R is a register. K is a register or,
 * if negative, the complement of a constant's index. A count of -1 means all values up to the top of the stack.
 */
final class Op {
    static final int SIZE = 4;
    static final int ALL = -1;

    /** R(A) = K(B) */
    static final int MOVE = 0;
    /** R(A) = a new cell that holds R(A) */
    static final int BOX = 1;
    /** R(A) = what the cell in R(B) holds */
    static final int GET_CELL = 2;
    /** The cell in R(A) takes K(B) */
    static final int SET_CELL = 3;
    /** R(A) = upvalue B */
    static final int GET_UPVALUE = 4;
    /** Upvalue A = K(B) */
    static final int SET_UPVALUE = 5;
    /** R(A) = the global K(B) */
    static final int GET_GLOBAL = 6;
    /** The global K(B) = K(C) */
    static final int SET_GLOBAL = 7;
    /** R(A) = K(B)[K(C)] */
    static final int GET_TABLE = 8;
    /** K(A)[K(B)] = K(C) */
    static final int SET_TABLE = 9;
    /** R(A) = a table with room for a sequence of B and C other keys */
    static final int NEW_TABLE = 10;
    /** The table in R(A) takes the B values above it, from index C on */
    static final int SET_LIST = 11;
    /** R(A + 1) = K(B), and R(A) = K(B)[K(C)] */
    static final int METHOD = 12;

    /** R(A) = K(B) + K(C), and likewise the five that follow */
    static final int ADD = 13;

    static final int SUBTRACT = 14;
    static final int MULTIPLY = 15;
    static final int DIVIDE = 16;
    static final int MODULO = 17;
    static final int POWER = 18;

    /** R(A) = -K(B), and likewise the two that follow */
    static final int NEGATE = 19;

    static final int NOT = 20;
    static final int LENGTH = 21;
    /** R(A) = R(B) .. ... .. R(C) */
    static final int CONCAT = 22;

    /** Go forward to A */
    static final int JUMP = 23;
    /** Go back to A */
    static final int LOOP = 24;
    /** Go to A if the truth of K(B) is C */
    static final int TEST = 25;
    /** Go to A if K(B) == K(C). Each comparison is followed by its opposite. */
    static final int IF_EQUAL = 26;

    static final int UNLESS_EQUAL = 27;
    static final int IF_LESS = 28;
    static final int UNLESS_LESS = 29;
    static final int IF_AT_MOST = 30;
    static final int UNLESS_AT_MOST = 31;

    /** Check the start, limit and step from R(B) on, and go to A */
    static final int FOR_START = 32;
    /** Step R(B); while within the limit, copy it to R(B + 3) and go to A */
    static final int FOR_STEP = 33;
    /** Call the iterator in R(B) for C values from R(B + 3) on; unless the first is nil, go to A */
    static final int FOR_NEXT = 34;

    /** Call R(A) with the B values above it, for C results from R(A) on */
    static final int CALL = 35;
    /** Likewise, in place of the running function */
    static final int TAIL_CALL = 36;
    /** Return B values from R(A) on */
    static final int RETURN = 37;
    /** R(A) = a closure of child B */
    static final int CLOSURE = 38;
    /** Copy B varargs to R(A) and above */
    static final int VARARGS = 39;

    private Op() {}
}

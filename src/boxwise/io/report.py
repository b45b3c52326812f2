def result_text(result):
    return repr(result)

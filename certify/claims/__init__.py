"""One module for each rule of the checker: it turns an estimate into that rule's witness."""

package io.github.embeddedredis.spring.internal;

import java.lang.reflect.Constructor;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.StaticListableBeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** Keeps the application's beans from outranking our connection details in Boot's auto-configured clients. */
final class CompetingBeans implements BeanFactoryPostProcessor {

    static final String REDIS_CONFIGURATION = "org.springframework.data.redis.connection.RedisConfiguration";
    static final String DETAILS_BEAN = "embeddedRedisConnectionDetails";

    private static final Pattern CLIENT_CONFIGURATION =
            Pattern.compile("org\\.springframework\\.boot\\..*\\.(Lettuce|Jedis)ConnectionConfiguration");

    /** The beans of a type that may be missing from the class path, found without creating any. */
    static List<String> namesOf(String typeName, ConfigurableListableBeanFactory beans) {
        if (!ClassUtils.isPresent(typeName, beans.getBeanClassLoader())) {
            return List.of();
        }
        Class<?> type = ClassUtils.resolveClassName(typeName, beans.getBeanClassLoader());
        return List.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false));
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        // There can be only one primary.
        Stream.of(Boot3Configuration.CONNECTION_DETAILS, Boot4Configuration.CONNECTION_DETAILS)
                .flatMap(type -> namesOf(type, beans).stream())
                .filter(name -> !name.equals(DETAILS_BEAN) && beans.containsBeanDefinition(name))
                .forEach(name -> beans.getBeanDefinition(name).setPrimary(false));

        if (!namesOf(REDIS_CONFIGURATION, beans).isEmpty()) {
            Stream.of(beans.getBeanDefinitionNames())
                    .filter(CLIENT_CONFIGURATION.asMatchPredicate())
                    .forEach(name -> withholdRedisConfigurations(name, beans));
        }
    }

    /**
     * Boot prefers a {@code RedisClusterConfiguration} bean, or one of its siblings, to any connection details. Its
     * client configuration is handed empty providers for them, and every other bean still sees them.
     */
    private static void withholdRedisConfigurations(String name, ConfigurableListableBeanFactory beans) {
        Class<?> withheld = ClassUtils.resolveClassName(REDIS_CONFIGURATION, beans.getBeanClassLoader());
        Constructor<?> constructor =
                ClassUtils.resolveClassName(name, beans.getBeanClassLoader()).getDeclaredConstructors()[0];
        for (int i = 0; i < constructor.getParameterCount(); i++) {
            Class<?> provided = ResolvableType.forConstructorParameter(constructor, i)
                    .as(ObjectProvider.class)
                    .getGeneric()
                    .toClass();
            if (withheld.isAssignableFrom(provided)) {
                beans.getBeanDefinition(name)
                        .getConstructorArgumentValues()
                        .addIndexedArgumentValue(i, new StaticListableBeanFactory().getBeanProvider(provided));
            }
        }
    }
}

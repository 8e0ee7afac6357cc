-- { teams { alumniPosts { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(posts_4."title"::text)::text, 'null')
     from
      "public"."users" users_3
      cross join lateral (
       select posts_4."user_id", posts_4."deleted_at", posts_4."id", posts_4."title"
       from "public"."posts" posts_4
       where posts_4."user_id" = users_3."id" offset 0) posts_4
     where users_3."team_code" = teams_page_2.code_1 and users_3."age" >= $1::bigint and posts_4."deleted_at" is null
     order by posts_4."id" limit 100001),
    ',') || ']' as v
  from (select teams_1."code" as sort_0, teams_1."code" as code_1 from "public"."teams" teams_1 order by 1 limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(posts_4.`title` is null, 'null', json_quote(convert(posts_4.`title` using utf8mb4)))),
        ',')
       order by posts_4.`id` separator ''),
      ''),
     count(*), ']')
   from `users` users_3 straight_join `posts` posts_4
   where
    users_3.`team_code` = teams_page_2.code_1
    and if(charset(users_3.`age`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(users_3.`age`)))))
    and users_3.`age` >= cast(? as signed) and posts_4.`user_id` = users_3.`id` and posts_4.`deleted_at` is null)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (posts_4.`title` is null, 'null', json_quote(convert (posts_4.`title` using utf8mb4)))),
        ',')
       order by posts_4.`id` separator ''),
      ''),
     count(*), ']')
   from `users` users_3 straight_join `posts` posts_4
   where
    users_3.`team_code` = teams_page_2.code_1
    and if (charset (users_3.`age`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (users_3.`age`))))
    ) and users_3.`age` >= cast(? as signed) and posts_4.`user_id` = users_3.`id` and posts_4.`deleted_at` is null)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(posts_4."title" as text)), ',' order by posts_4."id"), '') || ']'
    from "users" users_3 cross join "posts" posts_4
    where
     (random() & 255 or joinery_tick (users_3."id")) and users_3."team_code" = teams_page_2.code_1 and users_3."age" >= cast(? as integer)
     and (random() & 255 or joinery_tick (posts_4."id")) and posts_4."user_id" = users_3."id" and posts_4."deleted_at" is null) as v
  from (
    select teams_1."code" as sort_0, teams_1."code" as code_1
    from "teams" teams_1
    where (random() & 255 or joinery_tick (teams_1."code"))
    order by teams_1."code" limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit -1 offset 0) r;
